"""One run of `match`: measure given episodes, and set them beside what they were."""

from collections.abc import Callable, Sequence
from typing import Any

from umepi_db.core.errors import did_you_mean
from umepi_db.core.wording import counted
from umepi_db.matching.given import read_episodes
from umepi_db.matching.request import MatchRequest
from umepi_db.matching.verdicts import Measured, verdict
from umepi_db.runs.budgets import BudgetExceeded, deadline, out_of_time, stopped_because
from umepi_db.runs.lifecycle import Job, SearchResult
from umepi_db.runs.ranking import order_columns, store_ranked
from umepi_db.runtime.workspace import workspace
from umepi_db.store import snapshot
from umepi_db.store.datasets import data_of_run
from umepi_db.store.runs import find_run
from umepi_db.tracing.evidence import evidence_needed
from umepi_db.tracing.lift import Figures, measure
from umepi_db.tracing.tracer import Tracer

Episodes = Sequence[list[list[str]]]

# This many episodes are measured between two reports of progress.
_AT_ONCE = 500
_MOST_WARNINGS = 10


def match(job: Job) -> SearchResult:
    request = job.request
    assert isinstance(request, MatchRequest)
    source: list[dict[str, Any]] = []
    if request.run is not None:
        with job.store.reading(job.work) as session:
            source = session.records("matching/source:episodes", run_id=request.run)
    episodes = read_episodes(job, request.episodes) if request.episodes else [row["steps"] for row in source]
    try:
        with deadline(request.timeout, job.work.connection) as check_time:
            return _measure(request, job, episodes, source, check_time)
    except BudgetExceeded as budget:
        advice = stopped_because(out_of_time(request.timeout), "Measure fewer episodes")
        return SearchResult(0, 0, stopped_by=budget.args[0], advice=advice)


def _measure(
    request: MatchRequest, job: Job, episodes: Episodes, source: list[dict[str, Any]], check_time: Callable[[], None]
) -> SearchResult:
    def tick(done: int) -> None:
        check_time()
        job.observer.advance(done / (len(episodes) + 1), done)

    job.work.plan_as_written()
    tracer = Tracer(job.work, job.data, job.mtd, episodes)
    _warn_of_lacking_events(job, tracer, episodes)
    figures, columns = _with_lift_and_order(tracer, episodes, request, tick)
    events = sum(tracer.counts)
    now = [Measured(each.support, events, each.lift, **own) for each, own in zip(figures, columns, strict=True)]
    for own, measured in zip(columns, now, strict=True):
        own["rate"] = measured.rate
    verdicts: dict[str, list[int]] = {}
    for number, then in enumerate(_as_they_were(request, job, source, check_time) if source else (), 1):
        word = verdict(then, now[number - 1])
        verdicts.setdefault(word, []).append(number)
        columns[number - 1] |= {
            "then_rate": then.rate,
            "then_lift": then.lift,
            "then_ordered": then.ordered,
            "verdict": word,
        }
    store_ranked(tracer, figures, columns)
    job.observer.advance(1.0, len(episodes))
    absent = sum(not each.support for each in figures)
    return SearchResult(len(episodes), len(episodes), {"verdicts": verdicts, "absent": absent})


def _with_lift_and_order(
    tracer: Tracer, episodes: Episodes, request: MatchRequest, tick: Callable[[int], None]
) -> tuple[list[Figures], list[dict[str, Any]]]:
    """An order needs less evidence here than in a search, because only the given episodes were tried."""
    figures: list[Figures] = []
    columns: list[dict[str, Any]] = []
    while some := episodes[len(figures) : len(figures) + _AT_ONCE]:
        tick(len(figures))
        measured = measure(tracer, list(map(tracer.numbered, some)), request.occurrence_utility or "earliest")
        figures += measured
        columns += order_columns(tracer, measured, [evidence_needed(len(episodes))] * len(some))
    return figures, columns


def _as_they_were(
    request: MatchRequest, job: Job, source: list[dict[str, Any]], check_time: Callable[[], None]
) -> list[Measured]:
    """The episodes' figures in the source run. A lift or an order that it did not store is measured on its data."""
    lacking = [row for row in source if row["length"] > 1 and (row["lift"] is None or row["is_untested"])]
    with workspace(memory_limit=request.memory_limit, threads=request.threads) as work:
        with job.store.reading(work) as session:
            run = find_run(session, request.run)
            data = data_of_run(session, run["load_id"])
            (events,) = session.row("matching/source:events", **vars(data))
            if lacking:
                snapshot.fetch(session, data)
        if lacking:
            work.plan_as_written()
            episodes = [row["steps"] for row in lacking]
            measured = _with_lift_and_order(
                Tracer(work, data, run["mtd"], episodes), episodes, request, lambda _: check_time()
            )
            for row, figures, own in zip(lacking, *measured, strict=True):
                row |= {"lift": figures.lift} | (own if row["is_untested"] else {})
    return [Measured(row["support"], events, row["lift"], row["swapped_support"], row["ordered"]) for row in source]


def _warn_of_lacking_events(job: Job, tracer: Tracer, episodes: Episodes) -> None:
    named = {name for steps in episodes for step in steps for name in step}
    lacking = sorted(name for name in named if not tracer.counts[tracer.numbers[name]])
    known = [name for name, count in zip(tracer.names, tracer.counts, strict=True) if count]
    for name in lacking[:_MOST_WARNINGS]:
        job.observer.warn(
            f"The dataset has no event {name!r}, so the episodes with it have a support of 0."
            f"{did_you_mean(name, known)}"
        )
    if more := lacking[_MOST_WARNINGS:]:
        job.observer.warn(f"The dataset lacks {counted(len(more), 'more event')} of these episodes.")
