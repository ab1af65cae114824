"""Reads a stored run, and answers `next`: who is part-way through its episodes."""

import warnings
from collections.abc import Mapping
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import TYPE_CHECKING, Any, NamedTuple, Self

from umepi_db.core.checks import switch, time_text
from umepi_db.core.durations import Duration, parse_length, spell_duration
from umepi_db.core.errors import InputError
from umepi_db.core.spelling import command, for_python, mention, settings
from umepi_db.core.wording import duration_in_words
from umepi_db.matching import backtest
from umepi_db.matching.next import Outlook
from umepi_db.results.labelled import with_labels
from umepi_db.results.limited import limited_crew
from umepi_db.results.result import TABLE, Result, hold
from umepi_db.runs.limits import Limits
from umepi_db.runs.stored import StoredRun
from umepi_db.runtime.workspace import Workspace
from umepi_db.store.base import Store
from umepi_db.tracing.crew import Hire
from umepi_db.tracing.signs import Watch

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
class Question:
    """The arguments of `next` that say what to list."""

    run: int | None
    dataset: str | None
    as_of: str | None
    lapsed: bool
    within: Duration | None
    backtest: bool

    @classmethod
    def read(cls, given: Mapping[str, Any]) -> Self:
        as_of = None if given["as_of"] is None else time_text(given["as_of"], "as_of")
        lapsed, backtest = switch(given["lapsed"], "lapsed"), switch(given["backtest"], "backtest")
        if lapsed and (backtest or given["within"] is not None):
            raise InputError(
                f"{settings(lapsed=True)} lists attempts that are over, so they have no chance for "
                f"{mention('backtest' if backtest else 'within')} to look at."
            )
        return cls(given["run"], given["dataset"], as_of, lapsed, given["within"], backtest)

    @property
    def table(self) -> str:
        """The name of the answer in another database."""
        return "lapsed" if self.lapsed else "backtest" if self.backtest else "next"


@dataclass(frozen=True)
class Waiting:
    result: Result
    question: Question
    heading: str
    """Names the run, its data and the moment."""
    about_steps: str
    watch: Watch | None
    """If the episodes are warning signs."""
    horizon: str | None
    """The time of `within`, in words."""

    def frame(self) -> "polars.DataFrame":
        """Passes on the warning, if there is one."""
        if self.result.warning:
            warnings.warn(for_python(self.result.warning), stacklevel=3)
        return self.result.frame()

    def totals(self) -> list[EpisodeTotal]:
        return [EpisodeTotal(*row) for row in self.result.session.rows("matching/next:totals", result=TABLE)]

    def verdict(self) -> list[str]:
        """What a back-test showed."""
        return backtest.in_words(_scores(self.result))


def who_is_waiting(store: Store, work: Workspace, asked: Question, limits: Limits, hire: Hire | None) -> Waiting:
    with store.reading(work) as session:
        stored = StoredRun.open(session, asked.run, dataset=asked.dataset)
        snapshot, is_behind = stored.snapshot(session), stored.has_newer_data(session)
        data, rule, episodes, watch = snapshot.data, stored.rule, stored.episodes(session), stored.watch
    within = None if asked.within is None else parse_length(asked.within, data.time_unit, "within")
    first, last, last_text = work.row("matching/next:span")
    moment = last
    if asked.as_of is not None:
        from umepi_db.sources.given_times import read_time  # only --as-of pays for the import

        moment = read_time(work, data, asked.as_of, "as_of")
    with limited_crew(work, stored, limits, hire) as crew:
        outlook = Outlook(crew, snapshot, rule, episodes, watch, within)
        if asked.backtest:
            if not outlook.courses:
                raise InputError(_about_no_steps(stored))
            result = hold(work, backtest.replay(outlook, first, min(moment, last)))
            warning = backtest.if_the_count_wins(_scores(result))
        else:
            warning = outlook.fill_waiting(moment, lapsed=asked.lapsed)
            result = hold(work, outlook.rows())
    if not outlook.courses:
        warning = _about_no_steps(stored)
    elif moment < first:
        warning = f"{settings(as_of=asked.as_of)} lies before the first event of {data.described}."
    warning = " ".join(filter(None, [_about_newer_data(stored) if is_behind else None, snapshot.warning, warning]))
    shown = _shown(asked, "_timestamp" if data.time_unit else "_time", has_signs=bool(watch))
    result = with_labels(replace(result, warning=warning or None, shown=shown), snapshot.labels)
    about_steps = rule.about_steps(lambda units: spell_duration(units, data.time_unit))
    heading = f"Run {stored.run_id} on {data.described} as of {asked.as_of or last_text}"
    return Waiting(
        result, asked, heading, about_steps, watch, duration_in_words(within, data.time_unit) if within else None
    )


def _scores(result: Result) -> backtest.Scores:
    return backtest.Scores(*result.session.row("matching/backtest:totals", result=TABLE))


def _shown(asked: Question, time: str, *, has_signs: bool) -> tuple[str, ...]:
    """`time` ends the names of the columns that give a time as people read it."""
    if asked.backtest:
        return ("as_of" + time, *backtest.Scores._fields)
    deadline, facts = "deadline" + time.removesuffix("_time"), ("times_before", "last" + time, "due" + time)
    if has_signs:
        return ("sequence", "episode", "start" + time, deadline, *(() if asked.lapsed else ("chance", *facts)))
    figures = (deadline, "remaining_utility") if asked.lapsed else (*facts, deadline, "chance", "expected_utility")
    return ("sequence", "episode_id", "steps_done", "next_step", *figures)


def _about_no_steps(run: StoredRun) -> str:
    if run.watch:
        return f"Run {run.run_id} found no warning sign, so no sequence can show one."
    return (
        f"Run {run.run_id} has no episode of two steps or more, so nobody can be part-way through one. "
        f"{command('discover', ordered=True)} and {command('mine', shape='serial', min_length=2)} find such episodes."
    )


def _about_newer_data(run: StoredRun) -> str:
    return (
        f"Dataset {run.data.dataset!r} has been appended to or replaced since run {run.run_id}, and this list is from "
        f"the data as that run saw it. To use today's data, add {settings(dataset=run.data.dataset)}."
    )
