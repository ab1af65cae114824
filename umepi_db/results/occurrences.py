"""Finds the occurrences of a stored run's episodes again. They are not stored."""

from umepi_db.core.errors import InputError
from umepi_db.core.wording import counted
from umepi_db.results.result import Result, hold
from umepi_db.runs.budgets import crew_within
from umepi_db.runs.stored import StoredRun
from umepi_db.runtime.workspace import Workspace
from umepi_db.store.base import Store
from umepi_db.tracing.occurrences import occurrences, occurrences_with_events
from umepi_db.tracing.steps import Steps
from umepi_db.tracing.tracer import Tracer, tracer_for


def occurrences_of(store: Store, work: Workspace, run: int, episode_id: int) -> Result:
    with store.reading(work) as session:
        stored = StoredRun.open(session, run)
        if episode_id > stored.row["episodes"]:
            raise InputError(f"Run {run} has {counted(stored.row['episodes'], 'episode')}, not {episode_id:,}.")
        episodes, snapshot = stored.episodes(session, episode_id), stored.snapshot(session)
    with crew_within(work) as crew:
        tracer, numbered = tracer_for(crew, snapshot, stored.rule, episodes)
        tracer.sql.create("found_occurrences", "results/occurrences:none")
        for query in occurrences(tracer, numbered):
            tracer.sql.insert("found_occurrences", query)
    return hold(work, work.render("results/occurrences:of_one_episode"))


def find_occurrences_and_events(tracer: Tracer, episodes: dict[int, Steps]) -> None:
    """Fills `found_occurrences` and `found_events`, in no order."""
    tracer.sql.create("found_occurrences", "results/occurrences:none")
    tracer.sql.create("found_events", "results/occurrences:no_events")
    for found, events in occurrences_with_events(tracer, episodes):
        tracer.sql.insert("found_occurrences", found)
        tracer.sql.insert("found_events", events)
