"""Reads a stored run, and counts its episodes in each sequence or case."""

from umepi_db.matching.features import cases_of_features, count_features
from umepi_db.results.limited import limited_crew
from umepi_db.results.result import Result, hold
from umepi_db.runs.limits import Limits
from umepi_db.runs.stored import StoredRun
from umepi_db.runtime.workspace import Workspace
from umepi_db.store.base import Store
from umepi_db.tracing.tracer import tracer_for


def feature_table(store: Store, work: Workspace, run: int | None, limits: Limits) -> Result:
    with store.reading(work) as session:
        stored = StoredRun.open(session, run)
        cases = cases_of_features(session, stored)
        episodes, snapshot = stored.episodes(session), stored.snapshot(session)
    with limited_crew(work, stored, limits) as crew:
        tracer, numbered = tracer_for(crew, snapshot, stored.rule, episodes)
        return hold(work, count_features(tracer, numbered, has_cases=bool(cases)))
