"""Reads each thing that was given as a source, whatever it is, into `cells`."""

import glob
import io
import os
import re
import sys
from dataclasses import replace
from pathlib import Path

import duckdb

from umepi_db.core.errors import InputError
from umepi_db.core.load_options import Options
from umepi_db.core.spelling import mention, settings
from umepi_db.runtime.postgres import Server, is_address
from umepi_db.runtime.workspace import Workspace
from umepi_db.sources import cells
from umepi_db.sources.files.locate import check_outside_tables, matching_files, partition_of, spooled
from umepi_db.sources.progress import Report
from umepi_db.sources.readers import duckdb_tables, frames, postgres
from umepi_db.sources.readers.formats import read_file
from umepi_db.sources.readers.python_rows import SampledTable, take_rows
from umepi_db.sources.roles import EventColumns, GroupColumns, PriceColumns, find
from umepi_db.sources.source import PRICE_LIST, Source, SourceSummary
from umepi_db.store.base import Store
from umepi_db.store.datasets import Dataset

_SMALL_BYTES = 1_000_000


def read_inputs(
    work: Workspace,
    store: Store,
    given: object,
    utilities: object,
    options: Options,
    report: Report,
    known: Dataset | None,
) -> tuple[list[SourceSummary], SourceSummary | None]:
    """The sources of events, and the table of unit utilities if there is one.

    `known` is the dataset that they are added to.
    """
    origins = _origins(given)
    if not origins and not (options.table or options.query):
        raise InputError(
            f"Name a file to load, or a table of this database with {mention('table')} or {mention('query')}."
        )
    if utilities is not None and options.utility:
        raise InputError(
            f"Give {mention('utility')} (a column of each row's total) or {mention('utilities')} (a table of prices), "
            "not both."
        )
    cells.create_tables(work)
    wanted = EventColumns(options, has_price_list=utilities is not None)
    read: list[SourceSummary] = []
    contents: dict[object, SourceSummary] = {}
    for origin in origins or [store]:
        label = _label(origin)
        name = label if isinstance(origin, Path) else f"{label} {len(read) + 1}"
        source = Source(
            work,
            options,
            wanted,
            len(read),
            label,
            zone=options.timezone or (known.timezone if known else None),
            lines_before=0 if options.sequence_per_file else sum(found.timed_lines for found in read),
            partition=partition_of(origin) if isinstance(origin, Path) else {},
            own_sequence=name if options.sequence_per_file else None,
            key_prefix=f"{name}#{known.load_id}:" if known else f"{name}:" if len(origins) > 1 else "",
            has_siblings=len(origins) > 1,
        )
        report(f"Reading {source.label}" + (f" ({len(read) + 1} of {len(origins)})" if len(origins) > 1 else ""))
        found = _read(source, origin)
        if (twin := contents.setdefault((found.fingerprint, *source.partition.items()), found)) is not found:
            _check_not_a_copy(found, twin)
        _check_same_roles(found, read[0] if read else found)
        read.append(_noting_unused_folders(source, found))
    if not any(found.rows for found in read):
        raise InputError(f"{read[0].label} has no rows.")
    if utilities is None:
        return read, None
    if "utility" in read[0].columns:
        raise InputError(f"{read[0].label} has utilities of its own, so {mention('utilities')} does not apply.")
    return read, _read_price_list(work, options, utilities)


def read_side_table(
    work: Workspace, given: object, options: Options, wanted: GroupColumns, zone: str | None
) -> list[SourceSummary]:
    """Reads a table of something other than events into `cells`, from one source or from several files."""
    cells.create_tables(work)
    origins = [given] if isinstance(given, Store) else _origins(given)
    if not origins:
        raise InputError(f"The list of sources for {mention('groups')} is empty.")
    return [
        _read(Source(work, options, wanted, number, _label(origin), zone), origin)
        for number, origin in enumerate(origins)
    ]


def are_small_files(given: object) -> bool:
    """Whether these are a few small files, which can quickly be read several times."""
    origins = _origins(given)
    files = [origin for origin in origins if isinstance(origin, Path) and origin.is_file()]
    return 0 < len(files) == len(origins) <= 20 and sum(file.stat().st_size for file in files) <= _SMALL_BYTES


def _origins(given: object) -> list[object]:
    """The things to read, with globs and folders expanded, and with each file only once."""
    origins: dict[object, object] = {}
    named = [] if given is None else given if isinstance(given, list | tuple) else [given]
    for origin in named:
        if not isinstance(origin, str | os.PathLike):
            origins[len(origins)] = origin
        elif (name := os.fsdecode(origin)) == "-":
            origins[name] = name
        elif _is_meant_as_address(name):
            origins[name] = Server(name)
        else:
            for path in map(Path, matching_files(name)):
                origins.setdefault(path.resolve(), path)
    files = [origin for origin in origins.values() if isinstance(origin, Path)]
    is_one_by_name = len(named) == len(files) == 1 and Path(str(named[0])).name == files[0].name
    check_outside_tables([] if is_one_by_name else files)
    return list(origins.values())


def _is_meant_as_address(name: str) -> bool:
    """Also `ann:secret@host/shop`, which an error about a missing file would repeat."""
    if os.path.exists(name):  # noqa: PTH110
        return False
    has_login = re.match(r"(?s)(?![A-Za-z]:[\\/])[^:]*:.*@", name) and "\0" not in name
    return is_address(name) or bool(has_login and not glob.glob(os.path.expanduser(name)))  # noqa: PTH111, PTH207


def _label(origin: object) -> str:
    if isinstance(origin, Path):
        return str(origin).encode(errors="backslashreplace").decode()
    if isinstance(origin, Server | Store):
        return origin.label.replace("The database", "the database")
    if isinstance(origin, SampledTable):
        return f"a sample of {origin.label}"
    if isinstance(origin, str):
        return "standard input"
    if isinstance(origin, duckdb.DuckDBPyRelation):
        return "the relation"
    return "the stream" if hasattr(origin, "read") else "the frame"


def _read(source: Source, origin: object) -> SourceSummary:
    found = cells.register(source, _hand_to_reader(source, origin))
    for leftover in source.work.folder.glob(source.scratch("*").name):
        leftover.unlink()
    return found


def _hand_to_reader(source: Source, origin: object) -> SourceSummary:
    if isinstance(origin, SampledTable):
        return _read_sample(source, origin)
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
    if source.options.table or source.options.query:
        raise InputError(f"{mention('table')} and {mention('query')} apply to a database, not to {source.label}.")
    if isinstance(origin, duckdb.DuckDBPyRelation):
        return duckdb_tables.read_relation(source, origin)
    if frames.is_frame(origin):
        return frames.read(source, origin)
    if hasattr(origin, "read"):
        return read_file(source, spooled(source, origin))  # type: ignore[arg-type]
    raise InputError(
        "load() takes a path, a postgresql:// URL, a polars, pandas or Arrow frame, a DuckDB relation or an open "
        f"file, or a list of those; not {type(origin).__name__}."
    )


def _read_sample(source: Source, table: SampledTable) -> SourceSummary:
    if source.options.input_format == "spmf":
        lines = ((table.sample.delimiter or " ").join(row) for row in (table.names, *table.sample.rows))
        return read_file(source, spooled(source, io.StringIO("\n".join(lines))))
    columns = source.choose(table.names)
    rows = ([*row, *[""] * len(table.names)] for row in table.sample.rows if any(row))
    found = take_rows(source, columns, ([None, None, *(row[column.at] for column in columns)] for row in rows))
    return replace(found, delimiter=table.sample.delimiter)


def _noting_unused_folders(source: Source, found: SourceSummary) -> SourceSummary:
    used = list(found.columns.values())
    unused = [key for key in source.partition if not find(key, used) and key not in found.partition]
    note = f"Folder names give unused columns: {', '.join(unused)}."
    return replace(found, notes=(*found.notes, note)) if unused else found


def _check_not_a_copy(found: SourceSummary, twin: SourceSummary) -> None:
    if found.fingerprint:
        runs = (
            ""
            if "sequence" in found.columns
            else f", or add {settings(sequence_per_file=True)} if each is a run of its own"
        )
        raise InputError(f"{found.label} has the very same content as {twin.label}. Load one of them{runs}.")


def _check_same_roles(found: SourceSummary, first: SourceSummary) -> None:
    if not (found.has_columns or first.has_columns) and found.columns["time"] != first.columns["time"]:
        raise InputError(
            f"In {first.label} time is the {first.columns['time']}, but in {found.label} it is the "
            f"{found.columns['time']}. Load them as two datasets."
        )
    if odd := sorted(found.columns.keys() ^ first.columns.keys()):
        has, lacks = (found, first) if odd[0] in found.columns else (first, found)
        raise InputError(
            f"{has.label} has a column for the {odd[0].replace('_', ' ')} and {lacks.label} has none. Give them the "
            f"same columns, or load them one by one with {settings(append=True)}."
        )


def _read_price_list(work: Workspace, options: Options, utilities: object) -> SourceSummary:
    origins = _origins(utilities)
    if len(origins) != 1:
        raise InputError(f"{mention('utilities')} takes one table, not {len(origins)}.")
    options = replace(options, table=None, query=None, input_format=None, sheet=None, no_header=False)
    wanted = PriceColumns(options.event, options.unit_utility)
    label = _label(origins[0]).replace("the frame", "the frame of utilities")
    return _read(Source(work, options, wanted, PRICE_LIST, label), origins[0])
