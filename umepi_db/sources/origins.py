"""Hands each thing that was given as a source, whatever it is, to its reader."""

import io
import os
import sys
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import duckdb

from umepi_db.core.addresses import is_address
from umepi_db.core.errors import InputError
from umepi_db.core.load_options import Options
from umepi_db.core.spelling import settings
from umepi_db.runtime.postgres import Server
from umepi_db.runtime.workspace import Workspace
from umepi_db.sources import cells
from umepi_db.sources.columns import Wanted
from umepi_db.sources.files.locate import check_outside_tables, copy_stream, matching_files, spooled
from umepi_db.sources.readers import duckdb_tables, frames, postgres
from umepi_db.sources.readers.formats import read_file
from umepi_db.sources.readers.python_rows import SampledTable, take_rows
from umepi_db.sources.readers.reshaping import through_query
from umepi_db.sources.source import Source, SourceSummary
from umepi_db.store.base import Store

_SMALL_BYTES = 1_000_000


@dataclass(frozen=True)
class _Copy:
    """A scratch file with all that a stream held."""

    path: Path
    label: str


def read_table(
    work: Workspace,
    origins: Sequence[object],
    options: Options,
    wanted: Wanted,
    *,
    zone: str | None = None,
    first_id: int = 0,
) -> list[SourceSummary]:
    """Creates the wanted table and fills it from these origins. Each of its rows has its number in `row`."""
    cells.create_table(work, wanted)
    read = []
    for source_id, origin in enumerate(origins, first_id):
        source = Source(work, options, wanted, source_id, label_of(origin, wanted.caller.contents), zone)
        read.append(read_origin(source, origin))
        cells.ask(source, "sources/cells:number_rows", row_shift=read[-1].row_shift)
    return read


def are_small_files(given: object) -> bool:
    """Whether these are a few small files, which can quickly be read several times."""
    origins = origins_of(given)
    files = [origin for origin in origins if isinstance(origin, Path) and origin.is_file()]
    return 0 < len(files) == len(origins) <= 20 and sum(file.stat().st_size for file in files) <= _SMALL_BYTES


def readable_twice(given: object, folder: Path) -> list[object]:
    """The same sources, with a copy in place of each that can be read only once."""

    def copied(number: int, origin: Any) -> object:
        copy = _Copy(folder / f"stream-{number}", label_of(origin))
        if isinstance(origin, Path) and origin.is_fifo():
            with origin.open("rb") as pipe:
                copy_stream(pipe, copy.path)
        elif isinstance(origin, str) or (hasattr(origin, "read") and not frames.is_frame(origin)):
            copy_stream(sys.stdin.buffer if isinstance(origin, str) else origin, copy.path)
        else:
            return frames.collected(origin) if frames.is_frame(origin) else origin
        return copy

    return [copied(number, origin) for number, origin in enumerate(origins_of(given))]


def origins_of(given: object) -> list[object]:
    """The things to read, with globs and folders expanded, and with each file only once."""
    origins: dict[object, object] = {}
    named = [] if given is None else given if isinstance(given, list | tuple) else [given]
    for origin in named:
        if not isinstance(origin, str | os.PathLike):
            origins[len(origins)] = origin
        elif (name := os.fsdecode(origin)) == "-":
            origins[name] = name
        elif is_address(name):
            origins[name] = Server(name)
        else:
            for path in map(Path, matching_files(name)):
                origins.setdefault(path.resolve(), path)
    files = [origin for origin in origins.values() if isinstance(origin, Path)]
    is_one_by_name = len(named) == len(files) == 1 and Path(str(named[0])).name == files[0].name
    check_outside_tables([] if is_one_by_name else files)
    return list(origins.values())


def label_of(origin: object, contents: str | None = None) -> str:
    """A frame or a relation has no name, so it goes by its `contents`, if those are given."""
    if isinstance(origin, Path):
        return str(origin).encode(errors="backslashreplace").decode()
    if isinstance(origin, Server | Store):
        return origin.label.replace("The database", "the database")
    if isinstance(origin, _Copy):
        return origin.label
    if isinstance(origin, SampledTable):
        return f"a sample of {origin.label}"
    if isinstance(origin, str):
        return "standard input"
    if hasattr(origin, "read") and not frames.is_frame(origin):
        return "the stream"
    noun = "the relation" if isinstance(origin, duckdb.DuckDBPyRelation) else "the frame"
    return f"{noun} of {contents}" if contents else noun


def read_origin(source: Source, origin: object) -> SourceSummary:
    found = _hand_to_reader(source, origin)
    for leftover in source.work.folder.glob(source.scratch("*").name):
        leftover.unlink()
    return found


def _hand_to_reader(source: Source, origin: object) -> SourceSummary:
    if isinstance(origin, SampledTable):
        return _read_sample(source, origin)
    if isinstance(origin, _Copy):
        return read_file(source, origin.path)
    if source.options.no_header and not (isinstance(origin, Path | str) or hasattr(origin, "read")):
        raise InputError(f"{settings(no_header=True)} applies to CSV files and spreadsheets, not to {source.label}.")
    if isinstance(origin, Path):
        return read_file(source, origin)
    if isinstance(origin, str):
        return read_file(source, spooled(source, sys.stdin.buffer))
    if isinstance(origin, Store):
        return duckdb_tables.read_store(source, origin)
    if isinstance(origin, Server):
        return postgres.read(source, origin)
    if not (frames.is_frame(origin) or hasattr(origin, "read")):
        address = "a postgresql:// URL, " if source.caller.has("table") else ""
        raise InputError(
            f"{source.caller.name} takes a path, {address}a polars, pandas or Arrow frame, a DuckDB relation or an "
            f"open file, or a list of those; not {type(origin).__name__}."
        )
    if source.options.table:
        raise source.not_a_database()
    if isinstance(origin, duckdb.DuckDBPyRelation):
        return through_query(source, lambda source: duckdb_tables.read_relation(source, origin))
    if frames.is_frame(origin):
        return through_query(source, lambda source: frames.read(source, origin))
    return read_file(source, spooled(source, origin))  # type: ignore[arg-type]


def _read_sample(source: Source, table: SampledTable) -> SourceSummary:
    if source.options.input_format in ("spmf", "lines") and table.sample.delimiter:
        lines = map(table.sample.delimiter.join, (table.names, *table.sample.rows))
        return read_file(source, spooled(source, io.StringIO("\n".join(lines))))
    if table.options.query:  # it is a sample of that query's result
        return _take_sample(source, table)
    return through_query(source, lambda source: _take_sample(source, table))


def _take_sample(source: Source, table: SampledTable) -> SourceSummary:
    columns = source.choose(table.names)
    rows = ([*row, *[""] * len(table.names)] for row in table.sample.rows if any(row))
    found = take_rows(source, columns, ([None, None, *(row[column.at] for column in columns)] for row in rows))
    return replace(found, delimiter=table.sample.delimiter)
