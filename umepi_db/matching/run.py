"""One run of `match`: measure given episodes, and set them beside what they were."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

from umepi_db.core.errors import did_you_mean
from umepi_db.core.occurrence_rule import OccurrenceRule
from umepi_db.core.wording import counted
from umepi_db.matching.given import read_episodes
from umepi_db.matching.request import MatchRequest
from umepi_db.matching.verdicts import Measured, verdict
from umepi_db.runs.budgets import BudgetExceeded, out_of_time, stopped_because
from umepi_db.runs.lifecycle import Job, SearchResult
from umepi_db.runs.ranking import order_columns, store_ranked
from umepi_db.runs.stored import StoredRun
from umepi_db.runtime.templates import Sql
from umepi_db.store.snapshot import Snapshot
from umepi_db.tracing.crew import Crew
from umepi_db.tracing.evidence import evidence_needed
from umepi_db.tracing.lift import Figures, measure
from umepi_db.tracing.tracer import Tracer

Episodes = Sequence[list[list[str]]]

# This many episodes are measured between two reports of progress.
_AT_ONCE = 500
_MOST_WARNINGS = 10


@dataclass(frozen=True)
class _Source:
    """The run whose episodes are measured again."""

    episodes: list[dict[str, Any]]
    instances: int
    rule: OccurrenceRule
    snapshot: Snapshot | None
    """Its data, if it has an episode whose lift or order it did not store."""


def match(request: MatchRequest, job: Job) -> SearchResult:
    source = _read_source(job, job.source) if job.source else None
    episodes = [row["steps"] for row in source.episodes] if source else read_episodes(job, request.episodes)
    options = {"run": job.source and job.source.run_id}
    try:
        with job.crew() as crew:
            return replace(_measure(job, episodes, source, crew), options=options)
    except BudgetExceeded as budget:
        advice = stopped_because(out_of_time(request.timeout), "Measure fewer episodes")
        return SearchResult(0, 0, options=options, stopped_by=budget.args[0], advice=advice)


def _read_source(job: Job, run: StoredRun) -> _Source:
    with job.store.reading(job.work) as session:
        episodes = StoredRun.open(session, run.run_id).episodes(session)  # it may have been dropped since
        if run.data == job.data:
            return _Source(episodes, job.snapshot.instances, run.rule, job.snapshot)
        if any(map(_lacks_figures, episodes)):
            snapshot = Snapshot.fetch(session, run.data, Sql("earlier"))
            return _Source(episodes, snapshot.instances, run.rule, snapshot)
        return _Source(episodes, session.row("runs/stored:instances", **vars(run.data))[0], run.rule, None)


def _lacks_figures(row: dict[str, Any]) -> bool:
    return bool(row["length"] > 1 and (row["lift"] is None or _is_untested(row)))


def _is_untested(row: dict[str, Any]) -> bool:
    """An earlier format's test of an order was more lenient, so its verdict is not compared with today's."""
    return len(row["steps"]) > 1 and row["evidence_needed"] is None


def _why_no_verdict(job: Job, run: StoredRun) -> str | None:
    """Figures that answer different questions cannot tell whether anything has changed."""
    if "groups" in run.row["figures"] or run.row["figures"].get("no_verdict") == "comparison":
        return "comparison"
    return None if job.rule.counts_like(run.row, job.data.time_unit) else "other_rule"


def _measure(job: Job, episodes: Episodes, source: _Source | None, crew: Crew) -> SearchResult:
    def tick(done: int) -> None:
        job.observer.advance(done / (len(episodes) + 1), done)

    tracer = Tracer(crew, job.snapshot, job.rule, episodes)
    _warn_of_lacking_events(job, tracer, episodes)
    # Only the given episodes were tried, so an order needs less evidence than in a search. But an episode that a search
    # has picked keeps its need, or the same rows would give two answers.
    least = evidence_needed(len(episodes))
    needed = [row["evidence_needed"] or least for row in source.episodes] if source else [least] * len(episodes)
    figures, columns = _with_lift_and_order(tracer, episodes, needed, tick)
    now = [
        _measured(own | {"support": each.support, "lift": each.lift}, tracer.events.instances)
        for each, own in zip(figures, columns, strict=True)
    ]
    for own, measured in zip(columns, now, strict=True):
        own["rate"] = measured.rate
    no_verdict = job.source and _why_no_verdict(job, job.source)
    verdicts: dict[str, list[int]] = {}
    for number, then in enumerate(_as_they_were(source, crew, least) if source else (), 1):
        columns[number - 1] |= {"then_rate": then.rate, "then_lift": then.lift, "then_ordered": then.ordered}
        if not no_verdict:
            columns[number - 1]["verdict"] = word = verdict(then, now[number - 1])
            verdicts.setdefault(word, []).append(number)
    store_ranked(tracer, figures, columns, job.observer)
    job.observer.advance(1.0, len(episodes))
    summary = {"verdicts": verdicts, "absent": sum(not each.support for each in figures), "no_verdict": no_verdict}
    return SearchResult(len(episodes), len(episodes), summary)


def _with_lift_and_order(
    tracer: Tracer, episodes: Episodes, needed: Sequence[float], tick: Callable[[int], None]
) -> tuple[list[Figures], list[dict[str, Any]]]:
    figures: list[Figures] = []
    columns: list[dict[str, Any]] = []
    for done in range(0, len(episodes), _AT_ONCE):
        tick(done)
        measured = measure(tracer, list(map(tracer.events.numbered, episodes[done : done + _AT_ONCE])))
        figures += measured
        columns += order_columns(tracer, measured, needed[done : done + _AT_ONCE])
    return figures, columns


def _as_they_were(source: _Source, crew: Crew, needed: float) -> list[Measured]:
    """The episodes' figures in the source run. A lift or an order that it did not store is measured on its data."""
    if source.snapshot and (lacking := list(filter(_lacks_figures, source.episodes))):
        episodes = [row["steps"] for row in lacking]
        tracer = Tracer(crew, source.snapshot, source.rule, episodes)
        found = _with_lift_and_order(tracer, episodes, [needed] * len(episodes), lambda done: None)
        for row, figures, own in zip(lacking, *found, strict=True):
            row |= {"lift": figures.lift} | (own if _is_untested(row) else {})
    return [_measured(row, source.instances) for row in source.episodes]


def _measured(row: dict[str, Any], events: int) -> Measured:
    return Measured(
        row["support"], events, row["lift"], row["swapped_support"], row["rearranged_support"], row["ordered"]
    )


def _warn_of_lacking_events(job: Job, tracer: Tracer, episodes: Episodes) -> None:
    named = {name for steps in episodes for step in steps for name in step}
    lacking = sorted(name for name in named if not tracer.events.counts[tracer.events.numbers[name]])
    known = [name for name, count in zip(tracer.events.names, tracer.events.counts, strict=True) if count]
    for name in lacking[:_MOST_WARNINGS]:
        job.observer.warn(
            f"{job.data.subject} has no event {name!r}, so the episodes with it have a support of 0."
            f"{did_you_mean(name, known)}"
        )
    if more := lacking[_MOST_WARNINGS:]:
        job.observer.warn(f"{job.data.subject} lacks {counted(len(more), 'more event')} of these episodes.")
