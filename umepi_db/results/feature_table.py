"""Reads a stored run, and counts its episodes in each sequence or case."""

from umepi_db.matching.features import check_size, features
from umepi_db.results.result import Result, hold
from umepi_db.runs.stored import StoredRun
from umepi_db.runtime.workspace import Workspace
from umepi_db.store.base import Store
from umepi_db.store.snapshot import Snapshot


def feature_table(store: Store, work: Workspace, run: int | None) -> Result:
    with store.reading(work) as session:
        stored = StoredRun.open(session, run)
        cases = stored.fetch_cases(session)
        check_size(stored.row["episodes"], cases or stored.data.sequences)
        episodes, snapshot = stored.episodes(session), Snapshot.fetch(session, stored.data)
    return hold(work, features(snapshot, stored.rule, episodes, has_cases=bool(cases)))
