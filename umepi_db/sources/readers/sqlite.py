"""Reads a table or a query of a SQLite file."""

import contextlib

from umepi_db.core.errors import InputError, ResourceError
from umepi_db.runtime.templates import identifier, render
from umepi_db.sources.files.locate import File
from umepi_db.sources.readers.python_rows import take_rows
from umepi_db.sources.readers.queries import chosen_query
from umepi_db.sources.sample import Sample, sample_of
from umepi_db.sources.source import Source, SourceSummary


def recognises(file: File) -> bool:
    return file.start.startswith(b"SQLite format 3\0")


def read(source: Source, file: File) -> SourceSummary:
    import sqlite3

    address = f"{file.path.resolve().as_uri()}?mode=ro"
    try:
        with contextlib.closing(sqlite3.connect(address, uri=True, timeout=10)) as database:
            database.set_progress_handler(lambda: 0, 100_000)  # lets Python see Ctrl-C during a long query
            database.create_function("shortest", 1, repr, deterministic=True)
            tables = render("sources/readers/sqlite:tables")
            source, query = chosen_query(source, lambda: database.execute(tables).fetchall())
            names = [column[0] for column in database.execute(query.selecting("*") + " LIMIT 0").description]

            def draw() -> Sample:
                try:
                    return sample_of(database.execute(query.selecting("*")))
                except sqlite3.OperationalError as error:  # a column that plays no role may be unreadable
                    if str(error) == "interrupted":
                        raise
                    return Sample()

            columns = source.choose(names, draw, can_read_twice=bool(query.table))
            texts = [
                render("sources/readers/sqlite:cell", column=identifier(names[column.at]), is_name=column.is_name)
                for column in columns
            ]
            return take_rows(source, columns, database.execute(query.selecting(", ".join(["NULL", "NULL", *texts]))))
    except sqlite3.Error as error:
        if str(error) == "interrupted":
            raise KeyboardInterrupt from None
        kind = ResourceError if "is locked" in str(error) else InputError
        raise kind(f"Cannot read {source.label}: {error}.") from error
