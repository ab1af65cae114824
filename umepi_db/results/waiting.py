"""Reads a stored run, and answers `next`: who is part-way through its episodes."""

import warnings
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from typing import TYPE_CHECKING, NamedTuple

from umepi_db.core.checks import switch, time_text
from umepi_db.core.durations import spell_duration
from umepi_db.core.spelling import command, for_python, settings
from umepi_db.matching.next import waiting
from umepi_db.results.labelled import with_labels
from umepi_db.results.limited import limited_crew
from umepi_db.results.result import TABLE, Result, hold
from umepi_db.runs.limits import Limits
from umepi_db.runs.stored import StoredRun
from umepi_db.runtime.workspace import Workspace
from umepi_db.store.base import Store
from umepi_db.tracing.crew import Hire

if TYPE_CHECKING:
    import polars


class EpisodeTotal(NamedTuple):
    episode_id: int
    episode: str
    rows: int
    completions: float
    expected_utility: Decimal
    remaining_utility: Decimal


@dataclass(frozen=True)
class Waiting:
    result: Result
    run_id: int
    dataset: str
    """As a message names it, with its slice."""
    moment: str
    about_steps: str

    def frame(self) -> "polars.DataFrame":
        """Passes on the warning, if there is one."""
        if self.result.warning:
            warnings.warn(for_python(self.result.warning), stacklevel=3)
        return self.result.frame()

    def totals(self) -> list[EpisodeTotal]:
        return [EpisodeTotal(*row) for row in self.result.session.rows("matching/next:totals", result=TABLE)]


def who_is_waiting(
    store: Store,
    work: Workspace,
    run: int | None,
    dataset: str | None,
    as_of: str | int | date | None,
    lapsed: bool,
    limits: Limits,
    hire: Hire | None,
) -> Waiting:
    lapsed, as_of = switch(lapsed, "lapsed"), None if as_of is None else time_text(as_of, "as_of")
    with store.reading(work) as session:
        stored = StoredRun.open(session, run, dataset=dataset)
        snapshot, is_behind = stored.snapshot(session), stored.has_newer_data(session)
        data, rule, episodes = snapshot.data, stored.rule, stored.episodes(session)
    first, last, last_text = work.row("matching/next:span")
    moment = last
    if as_of is not None:
        from umepi_db.sources.given_times import read_time  # only --as-of pays for the import

        moment = read_time(work, data, as_of, "as_of")
    with limited_crew(work, stored, limits, hire) as crew:
        query, warning = waiting(crew, snapshot, rule, episodes, moment, lapsed=lapsed)
        result = hold(work, query)
    if all(len(each["steps"]) == 1 for each in episodes):
        warning = (
            f"Run {stored.run_id} has no episode of two steps or more, so nobody can be part-way through one. "
            f"{command('discover', ordered=True)} and {command('mine', shape='serial', min_length=2)} find such "
            "episodes."
        )
    elif moment < first:
        warning = f"{settings(as_of=as_of)} lies before the first event of {data.described}."
    warning = " ".join(filter(None, [_about_newer_data(stored) if is_behind else None, snapshot.warning, warning]))
    deadline = "deadline_timestamp" if data.time_unit else "deadline"
    figures = ("remaining_utility",) if lapsed else ("chance", "earlier_attempts", "expected_utility")
    shown = ("sequence", "episode_id", "steps_done", "next_step", deadline, *figures)
    result = with_labels(replace(result, warning=warning or None, shown=shown), snapshot.labels)
    about_steps = rule.about_steps(lambda units: spell_duration(units, data.time_unit))
    return Waiting(result, stored.run_id, data.described, as_of or last_text, about_steps)


def _about_newer_data(run: StoredRun) -> str:
    return (
        f"Dataset {run.data.dataset!r} has been appended to or replaced since run {run.run_id}, and this list is from "
        f"the data as that run saw it. To use today's data, add {settings(dataset=run.data.dataset)}."
    )
