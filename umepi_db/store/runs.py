"""Stores, finds and removes runs."""

from dataclasses import replace
from typing import Any

from umepi_db.core.errors import InputError
from umepi_db.runtime.templates import Sql, identifier, storable
from umepi_db.runtime.workspace import Workspace
from umepi_db.store import datasets, schema
from umepi_db.store.base import Session, Store


def publish(store: Store, work: Workspace, dataset: datasets.Dataset, record: dict[str, Any]) -> int:
    """Store a run and the workspace's `ranked_episodes` in one transaction. Returns the run's id."""
    with store.writing(work, ["ranked_episodes"] if record["episodes"] else []) as session:
        if not session.rows("store/datasets:has_load", load_id=dataset.load_id):
            dataset = _restore(session, dataset)
        run_id = schema.next_id(session, "run")
        _insert(session, record | {"run_id": run_id, "dataset_id": dataset.dataset_id, "load_id": dataset.load_id})
        if record["episodes"]:
            session.rows("store/runs:insert_episodes", run_id=run_id)
    return run_id


def _insert(session: Session, record: dict[str, Any]) -> None:
    """A column that the record lacks is NULL. A key that is no column is an error."""
    # The first item of each list is there for DuckDB 1.0, which cannot read a column of nothing but empty lists.
    record = record | {name: ["", *(record.get(name) or ())] for name in ("contains", "exclude")}
    columns, placeholders = Sql(", ".join(map(identifier, record))), Sql(", ".join("?" * len(record)))
    statement = session.render("store/runs:insert", columns=columns, placeholders=placeholders)
    session.connection.execute(
        statement, [storable(each) if isinstance(each, str) else each for each in record.values()]
    )


def _restore(session: Session, dataset: datasets.Dataset) -> datasets.Dataset:
    """The dataset was replaced or dropped during the search. Put back, hidden, the data that the run stands on."""
    session.carry("source_points", "source_event_types", "source_events")
    dataset = replace(dataset, dataset_id=schema.next_id(session, "dataset"), load_id=schema.next_id(session, "load"))
    session.rows("store/datasets:restore", **vars(dataset) | {"total_utility": f"{dataset.total_utility:f}"})
    return dataset


def find_run(store: Session, run_id: int | None, *, complete: bool = True) -> dict[str, Any]:
    """A run's row. With no id: the latest complete run."""
    if run_id is not None and (isinstance(run_id, bool) or not hasattr(run_id, "__index__") or abs(run_id) >= 2**63):
        raise InputError("--run takes the number of a run. `umepi-db runs` lists them.")
    rows = store.records("store/runs:find", run_id=None if run_id is None else int(run_id), dataset_id=None)
    if not rows and run_id is None:
        raise InputError(
            "There is no complete run in this database. Run `umepi-db mine` or `discover` first, or check --db."
        )
    if not rows:
        raise InputError(f"There is no run {run_id}. `umepi-db runs` lists them.")
    if complete and rows[0]["status"] != "complete":
        raise InputError(f"Run {run_id} has no episodes, because it did not complete ({rows[0]['status']}).")
    return rows[0]


def latest_run_on(store: Session, dataset: datasets.Dataset | None) -> dict[str, Any] | None:
    """The latest complete run on a dataset, or with None on any."""
    rows = store.records("store/runs:find", run_id=None, dataset_id=dataset and dataset.dataset_id)
    return rows[0] if rows else None


def drop_run(store: Session, run: int | None) -> int:
    run_id: int = find_run(store, run, complete=False)["run_id"]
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
    return run_ids
