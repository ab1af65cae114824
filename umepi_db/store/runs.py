"""Stores, finds and removes runs."""

import json
from collections.abc import Mapping
from typing import Any

from umepi_db.core.errors import InputError
from umepi_db.core.occurrence_rule import STEP_RULES
from umepi_db.core.spelling import DB, command, mention
from umepi_db.runtime.templates import Sql, identifier
from umepi_db.store import copies, datasets, schema
from umepi_db.store.base import Session, Store
from umepi_db.store.snapshot import Snapshot

RunRow = dict[str, Any]
"""The columns of `_runs`. Its `options` and `figures` are dicts here, and JSON there."""

# These have columns of their own too, because the public `runs` shows them or the stored macro reads them. Anything
# else is in `options` or `figures` alone, and needs no migration.
_OPTION_COLUMNS = (
    *("mtd", "min_util", "min_util_abs", "top_k", "min_lift", "min_length", "max_length", "min_support"),
    *("min_sequences", "no_repeat", "closed", "contains", "exclude", "starts_with", "ends_with", "shape"),
    *("occurrence_utility", "bound", "order", "max_episodes", "timeout", "time_budget", "memory_limit", "threads"),
    *("workers", "scheduler", *STEP_RULES, "where", "by"),
)
_FIGURE_COLUMNS = ("threshold", "covered_utility")
_COLUMNS_OF = {"options": _OPTION_COLUMNS, "figures": _FIGURE_COLUMNS}
# These columns may not be null, so a kind of run that lacks them gets these values.
_DEFAULTS = {"threshold": 0, "occurrence_utility": "earliest"}


def publish(store: Store, snapshot: Snapshot, record: RunRow, tables: Mapping[str, str]) -> RunRow:
    """Store a run in one transaction, and return it as it is stored.

    `tables` maps each table of the store to the table of the workspace that holds the run's rows for it.
    """
    fingerprint = copies.fingerprint_of(snapshot)
    with store.writing(snapshot.work, list(tables.values())) as session:
        dataset = copies.stored_data(session, snapshot.data, fingerprint)
        run_id = schema.next_id(session, "run")
        session.outcome = f"run {run_id} was stored"
        ids = {"run_id": run_id, "dataset_id": dataset.dataset_id, "load_id": dataset.load_id}
        _insert(session, record | ids | {"parent_load_id": snapshot.data.load_id if fingerprint else None})
        for table, staged in tables.items():
            session.rows("store/runs:insert_rows", run_id=run_id, table=Sql(table), staged=Sql(staged))
        return find_run(session, run_id, complete=False)


def _insert(session: Session, record: RunRow) -> None:
    row: dict[str, Any] = _DEFAULTS | record
    for group, columns in _COLUMNS_OF.items():
        row |= {name: value for name, value in record[group].items() if name in columns}
        row[group] = json.dumps(record[group], ensure_ascii=False, default="{:f}".format)  # amounts go as exact text
    # The first item of each list is there for DuckDB 1.0, which cannot read a column of nothing but empty lists.
    row |= {name: ["", *(row.get(name) or ())] for name in ("contains", "exclude", "without")}
    names, placeholders = Sql(", ".join(map(identifier, row))), Sql(", ".join("?" * len(row)))
    stage = "store/runs:insert"
    session.execute(stage, session.render(stage, columns=names, placeholders=placeholders), list(row.values()))


def _find(store: Session, run_id: int | None, dataset_id: int | None) -> RunRow | None:
    for row in store.records("store/runs:find", run_id=run_id, dataset_id=dataset_id):
        # A run of an earlier format has only the columns.
        return row | {
            group: json.loads(row[group] or "{}") | {name: row[name] for name in columns if row[name] is not None}
            for group, columns in _COLUMNS_OF.items()
        }
    return None


def find_run(store: Session, run_id: int | None, *, complete: bool = True) -> RunRow:
    """A run's row. With no id: the latest complete run."""
    if run_id is not None and (isinstance(run_id, bool) or not hasattr(run_id, "__index__") or abs(run_id) >= 2**63):
        raise InputError(f"{mention('run')} takes the number of a run. {command('runs')} lists them.")
    run = _find(store, None if run_id is None else int(run_id), None)
    if not run and run_id is None:
        raise InputError(
            f"There is no complete run in this database. Run {command('mine')} or `discover` first, or check {DB}."
        )
    if not run:
        raise InputError(f"There is no run {run_id}. {command('runs')} lists them.")
    if complete and run["status"] != "complete":
        raise InputError(f"Run {run_id} has no episodes, because it did not complete ({run['status']}).")
    return run


def latest_run_on(store: Session, dataset: datasets.Dataset | None) -> RunRow | None:
    """The latest complete run on a dataset, or with None on any."""
    return _find(store, None, dataset.dataset_id if dataset else None)


def drop_run(store: Session, run: int | None) -> int:
    run_id: int = find_run(store, run, complete=False)["run_id"]
    store.outcome = f"run {run_id} was dropped"
    store.rows("store/runs:delete", run_id=run_id)
    datasets.delete_unused(store)
    return run_id


def drop_dataset(store: Session, name: str, *, with_runs: bool) -> list[int]:
    """Returns the runs that were mined on a dataset of this name."""
    dataset = datasets.find_dataset(store, name)
    run_ids = [run_id for (run_id,) in store.rows("store/runs:of_dataset", dataset=name)]
    for run_id in run_ids if with_runs else ():
        store.rows("store/runs:delete", run_id=run_id)
    datasets.retire(store, dataset)
    if dataset.kept:
        datasets.show_kept_columns(store)
    store.outcome = f"the dataset {name!r} was dropped{' with its runs' if with_runs else ''}"
    return run_ids
