"""Finds the occurrences of a run's episodes again, and keeps of them what the page shows."""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal

from umepi_db.core.choices import OccurrenceUtility
from umepi_db.report.time_axis import TimeAxis
from umepi_db.results.tracing import Tracer, as_list
from umepi_db.runtime.executor import Row

Episodes = Sequence[Sequence[Sequence[str]]]


@dataclass(frozen=True)
class Trace:
    sequences: int
    periods: list[Row]
    """The number of each period in which occurrences start, how many do, and their utility."""
    best: list[Row]
    median_duration: float


def trace(tracer: Tracer, episodes: Episodes, counting: OccurrenceUtility, axis: TimeAxis, listed: int) -> list[Trace]:
    """In the order given, each with its `listed` most valuable occurrences."""
    sql = tracer.sql.sharing(scale=axis.scale, origin=axis.origin, width=axis.width, most_occurrences=listed)
    traces = {
        key: Trace(*figures)
        for query in tracer.occurrences(dict(enumerate(episodes)), counting)
        for key, *figures in sql.rows("report/traces:summaries", occurrences=query)
    }
    return [traces[key] for key in range(len(episodes))]


def coverage(tracer: Tracer, episodes: Episodes, counting: OccurrenceUtility) -> list[Decimal]:
    """For each episode, the utility of the events in its occurrences or in those of an earlier one, each once."""
    numbered = dict(enumerate(map(tracer.numbered, episodes)))
    keep = tracer.sql.create
    for keys in tracer.trace(numbered, counting):
        events = ([key, at, event] for key in keys for at, step in enumerate(numbered[key], 1) for event in step)
        keep("claims", "report/traces:claims", events=as_list(events))
        keep = tracer.sql.insert
    gains: dict[int, int] = dict(tracer.sql.rows("report/traces:gains"))
    return [tracer.in_data_units(units) for units in itertools.accumulate(gains.get(key, 0) for key in numbered)]
