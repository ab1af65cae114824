"""Gathers what the page shows of one run, within limits that keep it quick to write and to open.

Amounts and times travel as text, because JavaScript would round a number beyond 2^53.
"""

import bisect
import itertools
import json
from collections.abc import Callable
from datetime import datetime
from decimal import Decimal
from typing import Any

from umepi_db.core.episode_text import format_episode
from umepi_db.core.wording import amount
from umepi_db.report import summary
from umepi_db.report.time_axis import TimeAxis, calendar_axis, integer_axis, spell_time
from umepi_db.runtime.executor import Row
from umepi_db.runtime.templates import Sql
from umepi_db.store import schema
from umepi_db.store.base import Session
from umepi_db.store.datasets import dataset_as_of
from umepi_db.store.runs import find_run

MOST_EPISODES = 50_000
MOST_EVENTS_IN_EPISODES = 2_000_000
# Occurrences are not stored. Tracing an episode finds them again, by reading every row of each of its events.
MOST_TRACED_EPISODES = 2_000
MOST_TRACED_ROWS = 2_000_000
MOST_LISTED_OCCURRENCES = 10

Speller = Callable[[Decimal], str]


def gather(session: Session, run_id: int | None) -> dict[str, Any]:
    """The page's data, ready for JSON. `assets/model.js` reads it."""
    run = find_run(session, run_id)
    data = dataset_as_of(session, run["load_id"])
    assert data, "a run's data is kept for as long as the run"
    ids = {name: run[name] for name in ("run_id", "dataset_id", "load_id")}

    first, last, first_stamp, last_stamp = session.row("report/span", **ids)
    axis = calendar_axis(first_stamp, last_stamp, data.time_unit) if data.time_unit else integer_axis(first, last)
    episodes = _best_episodes(session, run["run_id"])
    events = session.rows("report/events", **ids, listed=len(episodes))
    traces = _trace(session, run["run_id"], _traceable(episodes, events), axis)
    spell = _alike(
        {utility for _, utility, *_ in (*episodes, *events)} | {utility for *_, best in traces for *_, utility in best}
    )

    return {
        "runId": run["run_id"],
        "dataset": run["dataset"],
        "headline": summary.headline(run),
        "provenance": summary.provenance(run),
        "parameters": summary.parameters(run),
        "data": summary.data_summary(
            data, _time(first, first_stamp, data.time_unit), _time(last, last_stamp, data.time_unit)
        ),
        "totalUtility": amount(data.total_utility),
        "episodeCount": run["episodes"],
        "hasSequences": data.sequences > 1,
        "period": axis.period,
        "periodStarts": axis.labels,
        "events": [(event, format_episode([[event]]), spell(utility)) for event, utility, _ in events],
        **_steps_and_episodes(episodes, events, spell),
        "traces": [_spelled_trace(trace, data.time_unit, spell) for trace in traces],
    }


def _best_episodes(session: Session, run_id: int) -> list[Row]:
    limits = {"most_episodes": MOST_EPISODES, "most_events": MOST_EVENTS_IN_EPISODES}
    rows = session.rows("report/episodes", run_id=run_id, **limits)
    return [(json.loads(steps), utility, support, json.loads(prefixes)) for steps, utility, support, prefixes in rows]


def _traceable(episodes: list[Row], events: list[Row]) -> int:
    """How many of the best episodes can be traced. The very best always is."""
    rows_of = {event: rows for event, _, rows in events}
    costs = (sum(rows_of[event] for step in steps for event in step) for steps, *_ in episodes[:MOST_TRACED_EPISODES])
    return bisect.bisect_right(list(itertools.accumulate(costs)), MOST_TRACED_ROWS) or min(len(episodes), 1)


def _trace(session: Session, run_id: int, episodes: int, axis: TimeAxis) -> list[Row]:
    def relation(name: str) -> Sql:
        return Sql("best_episodes") if name == "_episodes" else session.relation(name)

    episode = schema.stored_episode(run_id, Sql("traced.episode_id"), relation)
    return session.rows(
        "report/occurrences",
        run_id=run_id,
        traced=episodes,
        minimal_occurrences=schema.minimal_occurrences(episode, session.relation),
        scale=axis.scale,
        origin=axis.origin,
        width=axis.width,
        most_occurrences=MOST_LISTED_OCCURRENCES,
    )


def _steps_and_episodes(episodes: list[Row], events: list[Row], spell: Speller) -> dict[str, list[Any]]:
    """Episodes name their steps by number, and steps their events: a large run repeats few steps many times."""
    event_numbers = {event: number for number, (event, *_) in enumerate(events)}
    step_numbers: dict[tuple[str, ...], int] = {}
    numbered = [
        ([step_numbers.setdefault(tuple(step), len(step_numbers)) for step in steps], spell(utility), *supports)
        for steps, utility, *supports in episodes
    ]
    return {"steps": [[event_numbers[event] for event in step] for step in step_numbers], "episodes": numbered}


def _spelled_trace(trace: Row, time_unit: str | None, spell: Speller) -> Row:
    sequences, periods, best = trace
    return (
        sequences,
        [(period, occurrences, amount(utility)) for period, occurrences, utility in periods],
        [
            (sequence, _time(start, start_stamp, time_unit), _time(end, end_stamp, time_unit), spell(utility))
            for sequence, start, end, start_stamp, end_stamp, utility in best
        ],
    )


def _time(time: int, timestamp: datetime | None, time_unit: str | None) -> str:
    return spell_time(timestamp, time_unit) if timestamp else str(time)


def _alike(amounts: set[Decimal]) -> Speller:
    """Spells each of the amounts with as many decimals as any of them needs, so that they line up."""
    decimals = max((len(amount(value).partition(".")[2]) for value in amounts), default=0)
    return lambda value: f"{value:,.{decimals}f}"
