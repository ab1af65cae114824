"""Finds the occurrences of a run's episodes again, and keeps of them what the page shows."""

from collections.abc import Sequence
from datetime import datetime
from decimal import Decimal
from typing import NamedTuple

from umepi_db.report.time_axis import TimeAxis
from umepi_db.tracing.occurrences import occurrences
from umepi_db.tracing.steps import Steps
from umepi_db.tracing.tracer import Tracer


class Period(NamedTuple):
    """The occurrences that start in one period of the axis."""

    period: int
    occurrences: int
    utility: Decimal


class Example(NamedTuple):
    sequence: str
    group: str | None
    start_time: int
    end_time: int
    start_timestamp: datetime | None
    end_timestamp: datetime | None
    utility: Decimal


class Trace(NamedTuple):
    sequences: int = 0
    median_duration: float = 0
    periods: Sequence[Period] = ()
    examples: Sequence[Example] = ()
    """The most valuable occurrences, and of those that are worth the same the earliest."""


def trace(
    tracer: Tracer, episodes: Sequence[Steps], axis: TimeAxis, listed: int, *, of_cases: bool = False
) -> list[Trace]:
    """In the order given, each with `listed` examples. With `of_cases`, the tracer is that of `stored_cases`."""
    sql = tracer.sql.sharing(scale=axis.scale, origin=axis.origin, width=axis.width, listed=listed, of_cases=of_cases)
    traces = {
        key: Trace(sequences, duration, list(map(Period._make, periods)), list(map(Example._make, examples)))
        for query in occurrences(tracer, dict(enumerate(episodes)))
        for key, sequences, duration, periods, examples in sql.rows("report/traces:summaries", occurrences=query)
    }
    return [traces.get(key, Trace()) for key in range(len(episodes))]
