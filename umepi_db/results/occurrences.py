"""Finds the occurrences of a stored run's episodes again. They are not stored."""

from typing import Any

from umepi_db.core.errors import InputError
from umepi_db.core.occurrence_rule import OccurrenceRule
from umepi_db.core.wording import counted
from umepi_db.results.result import Result, hold
from umepi_db.runs.budgets import crew_within
from umepi_db.runs.stored import StoredRun
from umepi_db.runtime.workspace import Workspace
from umepi_db.store.base import Store
from umepi_db.store.snapshot import Snapshot
from umepi_db.tracing.crew import Crew
from umepi_db.tracing.occurrences import occurrences
from umepi_db.tracing.tracer import Tracer


def occurrences_of(store: Store, work: Workspace, run: int, episode_id: int) -> Result:
    with store.reading(work) as session:
        stored = StoredRun.open(session, run)
        if episode_id > stored.row["episodes"]:
            raise InputError(f"Run {run} has {counted(stored.row['episodes'], 'episode')}, not {episode_id:,}.")
        episodes, snapshot = stored.episodes(session, episode_id), Snapshot.fetch(session, stored.data)
    with crew_within(work) as crew:
        find_occurrences(crew, snapshot, stored.rule, episodes)
    return hold(work, work.render("results/occurrences:of_one_episode"))


def find_occurrences(crew: Crew, snapshot: Snapshot, rule: OccurrenceRule, episodes: list[dict[str, Any]]) -> None:
    """Fills `found_occurrences`, in no order."""
    snapshot.work.create("found_occurrences", "results/occurrences:none")
    tracer = Tracer(crew, snapshot, rule, (row["steps"] for row in episodes))
    for query in occurrences(tracer, {row["episode_id"]: tracer.events.numbered(row["steps"]) for row in episodes}):
        snapshot.work.insert("found_occurrences", query)
