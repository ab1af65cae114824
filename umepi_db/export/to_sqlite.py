"""Writes tables to a SQLite file."""

import contextlib
import sqlite3
from decimal import Decimal
from pathlib import Path

from umepi_db.core.errors import InputError, ResourceError
from umepi_db.core.spelling import mention
from umepi_db.export.tables import ExportedTable, refuse_taken, written_to
from umepi_db.runtime.commits import commit
from umepi_db.runtime.output_files import replacing
from umepi_db.runtime.templates import identifier, render
from umepi_db.runtime.turns import turn_at
from umepi_db.runtime.workspace import Workspace

# A decimal's column has no type, because any would make SQLite round the values that `_exact` leaves as text.
_TYPES = {"integer": "INTEGER", "bigint": "INTEGER", "boolean": "INTEGER", "double": "REAL", "decimal": ""}
_BATCH = 10_000


def write_sqlite(
    work: Workspace, path: Path, tables: list[ExportedTable], schema: str | None, *, replace: bool
) -> None:
    if schema:
        raise InputError(
            f"SQLite has no schemas. Set the tables apart with {mention('prefix')} in place of {mention('schema')}."
        )
    try:
        with (
            turn_at(path, write=True),  # Two threads could otherwise each create the file, and one would be lost.
            contextlib.nullcontext(path) if path.exists() else replacing(path) as file,
            contextlib.closing(
                sqlite3.connect(file, isolation_level=None, timeout=10, check_same_thread=False)
            ) as target,
        ):
            target.execute("BEGIN IMMEDIATE")
            existing = {name.lower() for (name,) in target.execute(render("export/targets:sqlite_names"))}
            refuse_taken(str(path), [table.name for table in tables if table.name.lower() in existing], replace=replace)
            for table in tables:
                _write(work, target, table)
            if file == path:
                commit(written_to(str(path), tables), target.commit)
            else:  # A new file is only a draft until it is put in its place.
                target.commit()
    except sqlite3.Error as error:
        raise ResourceError(f"Cannot write to {path}: {error}.") from error


def _write(work: Workspace, target: sqlite3.Connection, table: ExportedTable) -> None:
    name, columns = identifier(table.name), table.columns(work)
    definitions = ", ".join(f"{identifier(column)} {_TYPES.get(kind.id, 'TEXT')}" for column, kind in columns.items())
    values = ", ".join("? = 'true'" if kind.id == "boolean" else "?" for kind in columns.values())
    # These are converted here, because SQLite would turn Ctrl-C in a function that it calls into an error of its own.
    are_numbers = [kind.id in ("decimal", "double") for kind in columns.values()]
    target.execute(f"DROP TABLE IF EXISTS {name}")
    target.execute(f"CREATE TABLE {name} ({definitions})")
    for batch in table.batches(work, _BATCH):
        cells = zip(are_numbers, zip(*batch, strict=True), strict=True)
        converted = [map(_exact, texts) if is_number else texts for is_number, texts in cells]
        target.executemany(f"INSERT INTO {name} VALUES ({values})", zip(*converted, strict=True))


def _exact(text: str | None) -> int | float | str | None:
    """SQLite has no decimals: an integer, or a float that prints as the same digits, or else the digits as text."""
    if text is None:
        return None
    value = Decimal(text)
    if not value.is_finite():
        return float(text)
    if value == int(value) and abs(int(value)) < 2**63:
        return int(value)
    return float(text) if Decimal(repr(float(text))) == value else text
