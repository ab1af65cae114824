"""Reads a stored run, and counts its episodes in each sequence or case."""

from umepi_db.matching.features import check_size, features
from umepi_db.results.result import Result, hold
from umepi_db.runtime.workspace import Workspace
from umepi_db.store import snapshot
from umepi_db.store.base import Store
from umepi_db.store.datasets import data_of_run
from umepi_db.store.runs import find_run


def feature_table(store: Store, work: Workspace, run: int | None) -> Result:
    with store.reading(work) as session:
        row = find_run(session, run)
        data = data_of_run(session, row["load_id"])
        cases = session.fetch("stored_cases", "matching/source:cases", run_id=row["run_id"])
        check_size(row["episodes"], cases or data.sequences)
        episodes = session.records("matching/source:episodes", run_id=row["run_id"])
        snapshot.fetch(session, data)
    return hold(work, features(work, data, row["mtd"], episodes, has_cases=bool(cases)))
