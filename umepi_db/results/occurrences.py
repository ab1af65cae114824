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
from umepi_db.tracing.occurrences import occurrence_events, occurrences
from umepi_db.tracing.steps import Steps
from umepi_db.tracing.tracer import Tracer


def occurrences_of(store: Store, work: Workspace, run: int, episode_id: int) -> Result:
    with store.reading(work) as session:
        stored = StoredRun.open(session, run)
        if episode_id > stored.row["episodes"]:
            raise InputError(f"Run {run} has {counted(stored.row['episodes'], 'episode')}, not {episode_id:,}.")
        episodes, snapshot = stored.episodes(session, episode_id), stored.snapshot(session)
    with crew_within(work) as crew:
        find_occurrences(*traced(crew, snapshot, stored.rule, episodes))
    return hold(work, work.render("results/occurrences:of_one_episode"))


def traced(
    crew: Crew, snapshot: Snapshot, rule: OccurrenceRule, episodes: list[dict[str, Any]]
) -> tuple[Tracer, dict[int, Steps]]:
    """A tracer for some rows of `_episodes`, and their steps by their ids."""
    tracer = Tracer(crew, snapshot, rule, (row["steps"] for row in episodes))
    return tracer, {row["episode_id"]: tracer.events.numbered(row["steps"]) for row in episodes}


def find_occurrences(tracer: Tracer, episodes: dict[int, Steps]) -> None:
    """Fills `found_occurrences`, in no order."""
    tracer.sql.create("found_occurrences", "results/occurrences:none")
    for query in occurrences(tracer, episodes):
        tracer.sql.insert("found_occurrences", query)


def find_occurrence_events(tracer: Tracer, episodes: dict[int, Steps]) -> None:
    """Fills `found_events`, in no order."""
    tracer.sql.create("found_events", "results/occurrences:no_events")
    for query in occurrence_events(tracer, episodes):
        tracer.sql.insert("found_events", query)
