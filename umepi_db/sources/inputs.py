"""Reads each thing that was given as a source, whatever it is, into `cells`."""

import dataclasses
import os
import sys
from collections.abc import Callable
from pathlib import Path

import duckdb

from umepi_db.core.errors import InputError
from umepi_db.runtime.postgres import Server, is_address
from umepi_db.runtime.workspace import Workspace
from umepi_db.sources import databases, files, rejects, relations
from umepi_db.sources.intake import PRICE_LIST, Intake, Remarks, blaming
from umepi_db.sources.options import Options
from umepi_db.sources.roles import EventColumns, PriceColumns
from umepi_db.store.base import Store


def read_inputs(
    work: Workspace, store: Store, given: object, utilities: object, options: Options, report: Callable[[str], None]
) -> tuple[list[Intake], Intake | None]:
    """The sources of events, and the table of unit utilities if there is one."""
    sources = _listed(given)
    if not sources and not (options.table or options.query):
        raise InputError("Name a file to load, or a table of this database with --table or --query.")
    if utilities is not None and options.utility:
        raise InputError("Give --utility (a column of each row's total) or --utilities (a table of prices), not both.")
    work.rows("load/tables", reasons=rejects.REASONS)
    remarks = Remarks()
    wanted = EventColumns(options, has_price_list=utilities is not None)
    intakes: list[Intake] = []
    for source in sources or [store]:
        lines_before = sum(earlier.spmf_lines for earlier in intakes)
        intake = Intake(work, options, wanted, remarks, len(intakes), _label(source), lines_before)
        report(f"Reading {intake.label}" + (f" ({len(intakes) + 1} of {len(sources)})" if len(sources) > 1 else ""))
        _read(intake, source)
        _check_matches(intake, intakes)
        intakes.append(intake)
    if not any(intake.rows for intake in intakes):
        raise InputError(f"{intakes[0].label} has no rows.")
    if utilities is None:
        return intakes, None
    if "utility" in intakes[0].columns:
        raise InputError(f"{intakes[0].label} has utilities of its own, so --utilities does not apply.")
    return intakes, _read_price_list(intakes[0], utilities)


def _listed(given: object) -> list[object]:
    """Globs expanded, and each file once."""
    sources: dict[object, object] = {}
    for source in [] if given is None else given if isinstance(given, list | tuple) else [given]:
        if not isinstance(source, str | os.PathLike):
            sources[len(sources)] = source
        elif (name := os.fsdecode(source)) == "-":
            sources[name] = name
        elif is_address(name) and not os.path.exists(name):  # noqa: PTH110
            sources[name] = Server(name)
        else:
            for path in map(Path, files.matching_files(name)):
                sources.setdefault(path.resolve(), path)
    return list(sources.values())


def _label(source: object) -> str:
    if isinstance(source, Path):
        return str(source).encode(errors="backslashreplace").decode()
    if isinstance(source, Server | Store):
        return source.label.replace("The database", "the database")
    if isinstance(source, str):
        return "standard input"
    if isinstance(source, duckdb.DuckDBPyRelation):
        return "the relation"
    return "the stream" if hasattr(source, "read") else "the frame"


def _read(intake: Intake, source: object) -> None:
    if isinstance(source, Path):
        files.read_file(intake, source)
    elif isinstance(source, str):
        files.read_stream(intake, sys.stdin.buffer)
    elif isinstance(source, Store):
        databases.read_duckdb(intake, source)
    elif isinstance(source, Server) and not intake.is_price_list:
        databases.read_postgres(intake, source)
    elif isinstance(source, Server):
        raise InputError(f"{intake.label} is a database, but --utilities takes a file. Join the prices in --query.")
    elif intake.options.table or intake.options.query:
        raise InputError(f"--table and --query apply to a database, not to {intake.label}.")
    elif isinstance(source, duckdb.DuckDBPyRelation):
        with blaming(intake.label):
            relations.carry_relation(intake, source)
        relations.read_carried(intake)
    elif relations.is_frame(source):
        relations.read_frame(intake, source)
    elif hasattr(source, "read"):
        files.read_stream(intake, source)  # type: ignore[arg-type]
    else:
        raise InputError(
            "load() takes a path, a postgresql:// URL, a polars, pandas or Arrow frame, a DuckDB relation or an open "
            f"file, or a list of those; not {type(source).__name__}."
        )
    intake.finish()


def _check_matches(intake: Intake, earlier: list[Intake]) -> None:
    for other in earlier:
        if intake.fingerprint and intake.fingerprint == other.fingerprint:
            raise InputError(f"{intake.label} has the very same content as {other.label}. Load one of them.")
    if earlier and (odd := sorted(intake.columns.keys() ^ earlier[0].columns.keys())):
        has, lacks = (intake, earlier[0]) if odd[0] in intake.columns else (earlier[0], intake)
        raise InputError(
            f"{has.label} has a column for the {odd[0].replace('_', ' ')} and {lacks.label} has none. "
            "Give them the same columns, or load them one by one with --append."
        )


def _read_price_list(events: Intake, utilities: object) -> Intake:
    sources = _listed(utilities)
    if len(sources) != 1:
        raise InputError(f"--utilities takes one table, not {len(sources)}.")
    options = dataclasses.replace(events.options, table=None, query=None, input_format=None, sheet=None)
    wanted = PriceColumns(options.event, options.unit_utility)
    label = _label(sources[0]).replace("the frame", "the frame of utilities")
    intake = Intake(events.work, options, wanted, events.remarks, PRICE_LIST, label)
    _read(intake, sources[0])
    return intake
