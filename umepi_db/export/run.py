"""Copies a run's tables to another database, in one transaction there."""

import functools
import os
from collections.abc import Callable
from pathlib import Path

from umepi_db.core.addresses import is_address
from umepi_db.core.errors import InputError
from umepi_db.core.spelling import mention
from umepi_db.export.tables import ExportedTable
from umepi_db.export.to_duckdb import write_duckdb
from umepi_db.export.to_postgres import write_postgres
from umepi_db.export.to_sqlite import write_sqlite
from umepi_db.kinds import kind_of
from umepi_db.matching.features import cases_of_features, count_features
from umepi_db.results.labelled import add_label_columns
from umepi_db.results.limited import limited_crew
from umepi_db.results.occurrences import find_occurrences_and_events
from umepi_db.results.result import TABLE, Result, hold
from umepi_db.runs.limits import Limits
from umepi_db.runs.stored import StoredRun
from umepi_db.runtime.postgres import Server
from umepi_db.runtime.signatures import first_bytes, is_duckdb
from umepi_db.runtime.templates import identifier
from umepi_db.runtime.workspace import Workspace, workspace
from umepi_db.store.base import Session, Store
from umepi_db.store.datasets import labels_of
from umepi_db.tracing.tracer import tracer_for

_DEFAULT_PREFIX = "umepi_"
_RELATIONS = ("runs", "episodes", "episode_events", "rules")
_FOUND = {"occurrences": "found_occurrences", "occurrence_events": "found_events"}
_WRITERS = {
    ".duckdb": write_duckdb,
    ".ddb": write_duckdb,
    ".sqlite": write_sqlite,
    ".sqlite3": write_sqlite,
}


def export_run(
    store: Store,
    run_id: int | None,
    target: str | os.PathLike[str],
    limits: Limits,
    *,
    replace: bool = False,
    schema: str | None = None,
    prefix: str | None = None,
    occurrences: bool = False,
    features: bool = False,
) -> dict[str, int]:
    """Write a run to a PostgreSQL URL, a SQLite file or a DuckDB file. Returns the rows of each table written.

    With no `prefix`, names start with `umepi_`, so that `replace` never meets a user's own `rules` or `runs`.
    """
    prefix = _checked_prefix(target, schema, prefix)
    with workspace(memory_limit=limits.memory_limit, threads=limits.threads) as work:
        with store.reading(work) as session:
            run = StoredRun.open(session, run_id)
            relations = (*_RELATIONS, *kind_of(run.row).own_relations)
            tables = [_stage_relation(session, run.run_id, prefix, name) for name in relations]
            labels = labels_of(session, run.data.dataset_id)
            cases = cases_of_features(session, run) if features else 0
            to_trace = (run.episodes(session), run.snapshot(session)) if occurrences or features else None
        write = _writer(work, os.fsdecode(target))
        for table in tables:
            add_label_columns(work, identifier(table.staged), labels)
        if to_trace:
            episodes, snapshot = to_trace
            with limited_crew(work, run, limits) as crew:
                tracer, numbered = tracer_for(crew, snapshot, run.rule, episodes)
                if occurrences:
                    find_occurrences_and_events(tracer, numbered)
                    tables += [_stage_found(work, run.run_id, prefix, name) for name in _FOUND]
                if features:
                    query = count_features(tracer, numbered, has_cases=bool(cases))
                    tables.append(_stage_result(hold(work, query), prefix, "features"))
        write(tables, schema, replace=replace)
    return {table.name: table.rows for table in tables}


def export_result(
    result: Result, name: str, target: str | os.PathLike[str], *, replace: bool, schema: str | None, prefix: str | None
) -> dict[str, int]:
    """Write one result that a workspace holds, such as the rows of `next`, to the same kinds of target."""
    assert isinstance(result.session, Workspace)
    table = _stage_result(result, _checked_prefix(target, schema, prefix), name)
    _writer(result.session, os.fsdecode(target))([table], schema, replace=replace)
    return {table.name: table.rows}


def target_label(target: str | os.PathLike[str]) -> str:
    """How a message may name a target: a URL without its password."""
    name = os.fsdecode(target)
    return Server(name).label if is_address(name) else name


def _checked_prefix(target: object, schema: object, prefix: object) -> str:
    if not isinstance(target, str | os.PathLike):
        raise InputError(f"The target is a path or a postgresql:// URL, not {type(target).__name__}.")
    if not isinstance(schema, str | None) or not isinstance(prefix, str | None):
        raise InputError(f"{mention('schema')} and {mention('prefix')} take text.")
    return _DEFAULT_PREFIX if prefix is None else prefix


def _stage_relation(session: Session, run_id: int, prefix: str, name: str) -> ExportedTable:
    staged = f"staged_{name}"
    return ExportedTable(prefix + name, staged, session.fetch(staged, f"export/tables:{name}", run_id=run_id))


def _stage_result(result: Result, prefix: str, name: str) -> ExportedTable:
    staged = f"staged_{name}"
    return ExportedTable(prefix + name, staged, result.session.create(staged, "export/tables:result", result=TABLE))


def _stage_found(work: Workspace, run_id: int, prefix: str, name: str) -> ExportedTable:
    rows = work.create(f"staged_{name}", f"export/tables:{name}", run_id=run_id)
    work.drop(_FOUND[name])
    return ExportedTable(prefix + name, f"staged_{name}", rows)


def _writer(work: Workspace, target: str) -> Callable[..., None]:
    if is_address(target):
        return functools.partial(write_postgres, work, Server(target))
    path = Path(target).expanduser()
    if "\0" in target or not path.absolute().parent.is_dir():
        raise InputError(f"Cannot write {target}: there is no folder {path.parent}.")
    if path.exists():
        start = first_bytes(path, 16)
        # An empty file is an empty SQLite database.
        if start == b"SQLite format 3\0" or (path.is_file() and not start):
            return functools.partial(write_sqlite, work, path)
        if is_duckdb(path):
            return functools.partial(write_duckdb, work, path)
        raise InputError(f"{target} is neither a DuckDB nor a SQLite database, so it was left as it is.")
    if write := _WRITERS.get(path.suffix.lower()):
        return functools.partial(write, work, path)
    raise InputError(
        f"The name {target} does not say what kind of database to create. End it with .duckdb or .sqlite, or give a "
        f"postgresql:// URL. For a file of episodes, use {mention('format')} and {mention('output')}."
    )
