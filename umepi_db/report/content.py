"""Gathers what the page shows of one run, within limits that keep it quick to write and to open.

Amounts and times travel as text, because JavaScript would round a number beyond 2^53. A long list of records travels as
one list for each field, which takes less room.
"""

import bisect
import itertools
import json
from collections.abc import Callable, Iterable, Sequence
from dataclasses import asdict
from decimal import Decimal
from typing import Any, NamedTuple

from umepi_db.core.episode_text import format_episode
from umepi_db.core.terms import Terms, sequence_noun
from umepi_db.core.wording import amount, rough_duration, rough_range
from umepi_db.kinds import kind_of
from umepi_db.kinds.sentences import about_steps
from umepi_db.report import summary
from umepi_db.report.request import ReportRequest
from umepi_db.report.time_axis import Span
from umepi_db.report.traces import Trace, trace
from umepi_db.runs.budgets import crew_within
from umepi_db.runs.page import Finding, Findings, Page
from umepi_db.runs.stored import StoredRun
from umepi_db.runtime.workspace import Workspace, workspace
from umepi_db.store.base import Session, Store
from umepi_db.store.datasets import labels_of
from umepi_db.store.snapshot import Snapshot
from umepi_db.tracing.attempts import FunnelStep, funnels
from umepi_db.tracing.tracer import Tracer

MOST_EPISODES = 50_000
MOST_EVENTS_IN_EPISODES = 2_000_000
# Occurrences are not stored, so they must be traced again. An episode costs a row for each of its own occurrences, and
# one for each occurrence of its first step, of its first two steps, and so on.
MOST_TRACED_EPISODES = 2_000
MOST_TRACED_ROWS = 30_000_000
MOST_LISTED_OCCURRENCES = 10

Speller = Callable[[Decimal], str]
Funnels = dict[int, list[FunnelStep]]
"""By the index of the episode."""


class _Episode(NamedTuple):
    steps: list[list[str]]
    utility: Decimal
    support: int
    prefix_supports: list[int]
    sequences: int | None
    """A run of format 1 did not count them."""


def gather(store: Store, run_id: int | None, request: ReportRequest) -> dict[str, Any]:
    """The page's data, ready for JSON. `assets/model.js` reads it."""
    with workspace() as work:
        with store.reading(work) as session:
            stored = StoredRun.open(session, run_id)
            run, data = request.as_shown(stored).row, stored.data
            ids = {"run_id": stored.run_id, **vars(data)}
            span, episodes = summary.span_of(session, data), _best_episodes(session, stored.run_id)
            events: dict[str, Decimal] = dict(session.rows("report/stored:events", **ids, listed=len(episodes)))
            (has_amounts,) = session.row("store/datasets:has_amounts", **ids)
            terms = Terms(sequence_noun(data.sequence_column), has_amounts, request.unit if has_amounts else None)
            page = kind_of(run).page(run, terms)
            rows = session.records("report/stored:rows", **ids, listed=len(episodes)) if page.findings else []
            labels = labels_of(session, data.dataset_id)
            about_data = summary.about_data(session, stored, span, page, terms, request)
            snapshot = stored.snapshot(session) if episodes else None
            if page.is_about_cases:
                stored.fetch_cases(session)
        traces, reached = _trace_again(work, snapshot, stored, page, episodes, span) if snapshot else ([], {})

    spell = _with_same_decimals(
        [
            *events.values(),
            *(each.utility for each in episodes),
            *(row.utility for own in traces for row in own.examples),
        ]
    )
    findings = [
        Finding(
            data,
            terms,
            about_steps(run),
            steps=row["steps"],
            utility=row["utility"],
            support=row["support"],
            sequences=traced.sequences,
            median_duration=traced.median_duration,
            completion=_completion(reached.get(at)),
            columns=row,
        )
        for at, (row, traced) in enumerate(zip(rows, traces, strict=False))
    ]
    counted_again = [each._replace(sequences=own.sequences) for each, own in zip(episodes, traces, strict=False)]
    return {
        "title": request.title or page.title,
        "headline": page.headline,
        "introduction": page.introduction,
        "aboutData": about_data,
        "ifEmpty": vars(page.if_empty),
        "isRankedByUtility": page.is_ranked_by_utility,
        "isAboutCases": page.is_about_cases,
        "provenance": summary.provenance(run, page.verb),
        "parameters": summary.parameters(run),
        "data": summary.data_summary(data, terms),
        "totalUtility": amount(data.total_utility),
        "episodeCount": run["episodes"],
        "hasAmounts": has_amounts,
        "valueHeading": terms.value_heading,
        "sequenceNoun": terms.sequence.capitalize(),
        "hasSequences": data.sequences > 1,
        "period": span.axis.period,
        "periodStarts": span.axis.labels,
        "events": _by_field(
            {"code": event, "name": labels.of(event), "quoted": format_episode([[event]]), "utility": spell(utility)}
            for event, utility in events.items()
        ),
        **_steps_and_episodes(counted_again + episodes[len(traces) :], list(events), spell),
        "traces": [_spelled_trace(each, span, spell, has_names=not request.anonymous) for each in traces],
        "funnels": {at + 1: [_spelled_step(step, data.time_unit) for step in steps] for at, steps in reached.items()},
        "shortList": page.findings and _short_list(page.findings, findings),
    }


def _best_episodes(session: Session, run_id: int) -> list[_Episode]:
    limits = {"most_episodes": MOST_EPISODES, "most_events": MOST_EVENTS_IN_EPISODES}
    rows = session.rows("report/stored:episodes", run_id=run_id, **limits)
    return [
        _Episode(json.loads(steps), utility, support, json.loads(prefixes), sequences)
        for steps, utility, support, prefixes, sequences in rows
    ]


def _trace_again(
    work: Workspace, snapshot: Snapshot, run: StoredRun, page: Page, episodes: list[_Episode], span: Span
) -> tuple[list[Trace], Funnels]:
    # A run with findings is a short list that its search has already traced once, so all of it is affordable.
    best = episodes[: None if page.findings else _traceable_count(episodes)]
    with crew_within(work) as crew:
        tracer = Tracer(crew, snapshot, run.rule, (episode.steps for episode in episodes))
        traced = [tracer.events.numbered(episode.steps) for episode in best]
        if page.is_about_cases:
            return trace(tracer.of_cases("stored_cases"), traced, span.axis, MOST_LISTED_OCCURRENCES, of_cases=True), {}
        of_several_steps = {at: steps for at, steps in enumerate(traced) if len(steps) > 1}
        return trace(tracer, traced, span.axis, MOST_LISTED_OCCURRENCES), funnels(tracer, of_several_steps, span.last)


def _traceable_count(episodes: list[_Episode]) -> int:
    """How many of the best episodes can be traced within the limits. The first one always is."""
    costs = (episode.support + sum(episode.prefix_supports) for episode in episodes[:MOST_TRACED_EPISODES])
    return bisect.bisect_right(list(itertools.accumulate(costs)), MOST_TRACED_ROWS) or 1


def _completion(funnel: list[FunnelStep] | None) -> float | None:
    return funnel[-1].settled / funnel[0].settled if funnel and funnel[0].settled else None


def _short_list(shown: Findings, findings: list[Finding]) -> dict[str, Any]:
    return {
        "sections": [vars(section) for section in shown.sections],
        "columns": [{"heading": column.heading, "fullSize": column.full_size} for column in shown.columns],
        "leads": [{"rank": each.columns["episode_id"], **vars(shown.lead(each))} for each in shown.leading(findings)],
        "findings": [
            {
                "section": shown.sections.index(shown.section_of(each)),
                "cells": [asdict(column.cell(each)) for column in shown.columns],
                "sentence": shown.sentence(each),
                "ordered": each.columns["ordered"],
                "inEitherOrder": each.is_in_either_order,
            }
            for each in findings
        ],
    }


def _steps_and_episodes(episodes: list[_Episode], events: list[str], spell: Speller) -> dict[str, Any]:
    """Episodes name their steps by number, and steps their events: a large run repeats few steps many times."""
    event_numbers = {event: number for number, event in enumerate(events)}
    step_numbers: dict[tuple[str, ...], int] = {}
    numbered = _by_field(
        {
            "stepNumbers": [step_numbers.setdefault(tuple(step), len(step_numbers)) for step in each.steps],
            "utility": spell(each.utility),
            "support": each.support,
            "prefixSupports": each.prefix_supports,
            "sequences": each.sequences,
        }
        for each in episodes
    )
    return {"steps": [[event_numbers[event] for event in step] for step in step_numbers], "episodes": numbered}


def _spelled_trace(found: Trace, span: Span, spell: Speller, *, has_names: bool) -> dict[str, Any]:
    return {
        "periods": _by_field(each._asdict() | {"utility": amount(each.utility)} for each in found.periods),
        "examples": _by_field(
            {
                "sequence": each.sequence if has_names else None,
                "group": each.group,
                "start": span.spelled(each.start_time, each.start_timestamp),
                "end": span.spelled(each.end_time, each.end_timestamp),
                "utility": spell(each.utility),
            }
            for each in found.examples
        ),
    }


def _spelled_step(step: FunnelStep, time_unit: str | None) -> dict[str, Any]:
    short, median, long = step.gaps or (0, 0, 0)
    return {
        "reached": step.reached,
        "settled": step.settled,
        "underWay": step.under_way,
        "wait": rough_duration(median, time_unit) if step.gaps else "",
        "waitRange": rough_range(short, long, time_unit) if short < long else "",
    }


def _by_field(records: Iterable[dict[str, Any]]) -> dict[str, list[Any]]:
    listed = list(records)
    return {field: [record[field] for record in listed] for field in (listed[0] if listed else ())}


def _with_same_decimals(amounts: Sequence[Decimal]) -> Speller:
    """Spells each of the amounts with as many decimals as any of them needs, so that they line up."""
    decimals = max((len(amount(value).partition(".")[2]) for value in set(amounts)), default=0)
    return lambda value: f"{value:,.{decimals}f}"
