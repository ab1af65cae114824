"""Gathers what the page shows of one run, within limits that keep it quick to write and to open.

Amounts and times travel as text, because JavaScript would round a number beyond 2^53.
"""

import bisect
import itertools
import json
from collections.abc import Callable, Sequence
from datetime import datetime
from decimal import Decimal
from typing import Any, NamedTuple

from umepi_db.core.episode_text import format_episode
from umepi_db.core.terms import Terms, sequence_noun
from umepi_db.core.wording import amount, rough_duration, rough_range
from umepi_db.kinds import kind_of
from umepi_db.kinds.sentences import about_steps
from umepi_db.report import summary
from umepi_db.report.time_axis import TimeAxis, calendar_axis, integer_axis, spell_time
from umepi_db.report.traces import Trace, trace
from umepi_db.runs.budgets import crew_within
from umepi_db.runs.kind import Finding, Page
from umepi_db.runs.stored import StoredRun
from umepi_db.runtime.executor import Row
from umepi_db.runtime.workspace import workspace
from umepi_db.store.base import Session, Store
from umepi_db.store.datasets import labels_of
from umepi_db.tracing.attempts import FunnelStep, funnels
from umepi_db.tracing.coverage import coverage
from umepi_db.tracing.tracer import Tracer

MOST_EPISODES = 50_000
MOST_EVENTS_IN_EPISODES = 2_000_000
# Occurrences are not stored, so they must be traced again. An episode costs a row for each of its own occurrences, and
# one for each occurrence of its first step, of its first two steps, and so on.
MOST_TRACED_EPISODES = 2_000
MOST_TRACED_ROWS = 30_000_000
MOST_LISTED_OCCURRENCES = 10

Speller = Callable[[Decimal], str]


class _Episode(NamedTuple):
    steps: list[list[str]]
    utility: Decimal
    support: int
    prefix_supports: list[int]
    sequences: int | None
    """A run of format 1 did not count them."""


def gather(store: Store, run_id: int | None) -> dict[str, Any]:
    """The page's data, ready for JSON. `assets/model.js` reads it."""
    with workspace() as work:
        with store.reading(work) as session:
            stored = StoredRun.open(session, run_id)
            run, data = stored.row, stored.data
            ids = {"run_id": stored.run_id, **vars(data)}
            first, last, first_stamp, last_stamp = session.row("report/stored:span", **ids)
            episodes = _best_episodes(session, run["run_id"])
            events = session.rows("report/stored:events", **ids, listed=len(episodes))
            terms = Terms(sequence_noun(data.sequence_column), *session.row("store/datasets:has_amounts", **ids))
            page = kind_of(run).page(run, terms)
            rows = session.records("report/stored:rows", **ids, listed=len(episodes)) if page.findings else []
            labels = labels_of(session, data.dataset_id)
            snapshot = stored.snapshot(session) if episodes else None

        axis = calendar_axis(first_stamp, last_stamp, data.time_unit) if data.time_unit else integer_axis(first, last)
        traces, reached, covered = _Retraced([], {}, [])
        if snapshot:
            with crew_within(work) as crew:
                tracer = Tracer(crew, snapshot, stored.rule, (episode.steps for episode in episodes))
                traces, reached, covered = _trace_again(tracer, page, episodes, axis, last)

    spell = _with_same_decimals(
        {utility for _, utility, *_ in (*episodes, *events)} | {row[-1] for each in traces for row in each.best}
    )
    return {
        "runId": run["run_id"],
        "title": page.title,
        "headline": page.headline,
        "introduction": page.introduction,
        "ifEmpty": vars(page.if_empty),
        "aboutFindings": page.findings and vars(page.findings),
        "isRankedByUtility": page.is_ranked_by_utility,
        "provenance": summary.provenance(run, page.verb),
        "parameters": summary.parameters(run),
        "data": summary.data_summary(
            data, terms, _time(first, first_stamp, data.time_unit), _time(last, last_stamp, data.time_unit)
        ),
        "totalUtility": amount(data.total_utility),
        "episodeCount": run["episodes"],
        "hasAmounts": terms.has_amounts,
        "sequenceNoun": terms.sequence.capitalize(),
        "hasSequences": data.sequences > 1,
        "period": axis.period,
        "periodStarts": axis.labels,
        "events": [(event, format_episode([[event]]), spell(utility), labels.of(event)) for event, utility in events],
        **_steps_and_episodes(episodes, events, spell),
        "sequences": [each.sequences for each in traces] + [each.sequences for each in episodes[len(traces) :]],
        "traces": [_spelled_trace(each, data.time_unit, spell) for each in traces],
        "funnels": {key + 1: [_spelled_step(step, data.time_unit) for step in steps] for key, steps in reached.items()},
        "barsHeading": page.bars_heading,
        "findings": [_finding(page, stored, terms, *each) for each in zip(rows, traces, covered, strict=False)],
    }


def _best_episodes(session: Session, run_id: int) -> list[_Episode]:
    limits = {"most_episodes": MOST_EPISODES, "most_events": MOST_EVENTS_IN_EPISODES}
    rows = session.rows("report/stored:episodes", run_id=run_id, **limits)
    return [
        _Episode(json.loads(steps), utility, support, json.loads(prefixes), sequences)
        for steps, utility, support, prefixes, sequences in rows
    ]


class _Retraced(NamedTuple):
    traces: list[Trace]
    funnels: dict[int, list[FunnelStep]]
    """By the index of the episode."""
    coverage: Sequence[Decimal | None]
    """None for each if the page does not show it."""


def _trace_again(tracer: Tracer, page: Page, episodes: list[_Episode], axis: TimeAxis, last_time: int) -> _Retraced:
    # A run with findings is a short list that its search has already traced once, so all of it is affordable.
    best = episodes[: None if page.findings else _traceable_count(episodes)]
    traced = [tracer.events.numbered(episode.steps) for episode in best]
    return _Retraced(
        trace(tracer, traced, axis, MOST_LISTED_OCCURRENCES),
        funnels(tracer, {key: steps for key, steps in enumerate(traced) if len(steps) > 1}, last_time),
        coverage(tracer, traced) if page.findings and not page.bars else [None] * len(traced),
    )


def _traceable_count(episodes: list[_Episode]) -> int:
    """How many of the best episodes can be traced within the limits. The first one always is."""
    costs = (episode.support + sum(episode.prefix_supports) for episode in episodes[:MOST_TRACED_EPISODES])
    return bisect.bisect_right(list(itertools.accumulate(costs)), MOST_TRACED_ROWS) or 1


def _finding(
    page: Page, run: StoredRun, terms: Terms, row: dict[str, Any], found: Trace, covered: Decimal | None
) -> dict[str, Any]:
    assert page.sentence, "a page with findings has sentences for them"
    figures = row["steps"], row["utility"], row["support"], found.sequences, found.median_duration
    finding = Finding(run.data, terms, about_steps(run.row), *figures, row)
    return {
        "sentence": page.sentence(finding),
        "bars": page.bars and list(map(vars, page.bars(finding))),
        "lift": row["lift"],
        "ordered": row["ordered"],
        "inEitherOrder": finding.is_in_either_order,
        "covered": None if covered is None else amount(covered),
    }


def _steps_and_episodes(episodes: list[_Episode], events: list[Row], spell: Speller) -> dict[str, list[Any]]:
    """Episodes name their steps by number, and steps their events: a large run repeats few steps many times."""
    event_numbers = {event: number for number, (event, *_) in enumerate(events)}
    step_numbers: dict[tuple[str, ...], int] = {}
    numbered = [
        ([step_numbers.setdefault(tuple(step), len(step_numbers)) for step in steps], spell(utility), support, prefixes)
        for steps, utility, support, prefixes, *_ in episodes
    ]
    return {"steps": [[event_numbers[event] for event in step] for step in step_numbers], "episodes": numbered}


def _spelled_trace(found: Trace, time_unit: str | None, spell: Speller) -> Row:
    return (
        [(period, occurrences, amount(utility)) for period, occurrences, utility in found.periods],
        [
            (sequence, _time(start, start_stamp, time_unit), _time(end, end_stamp, time_unit), spell(utility))
            for sequence, start, end, start_stamp, end_stamp, utility in found.best
        ],
    )


def _spelled_step(step: FunnelStep, time_unit: str | None) -> Row:
    takes = ""
    if step.gaps:
        short, median, long = step.gaps
        takes = rough_duration(median, time_unit) + (
            f" ({rough_range(short, long, time_unit)})" if short < long else ""
        )
    return step.reached, step.settled, step.under_way, takes


def _time(time: int, timestamp: datetime | None, time_unit: str | None) -> str:
    return spell_time(timestamp, time_unit) if timestamp else str(time)


def _with_same_decimals(amounts: set[Decimal]) -> Speller:
    """Spells each of the amounts with as many decimals as any of them needs, so that they line up."""
    decimals = max((len(amount(value).partition(".")[2]) for value in amounts), default=0)
    return lambda value: f"{value:,.{decimals}f}"
