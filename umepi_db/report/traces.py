"""Finds the occurrences of a run's episodes again, and keeps of them what the page shows."""

from collections.abc import Sequence
from dataclasses import dataclass

from umepi_db.report.time_axis import TimeAxis
from umepi_db.runtime.executor import Row
from umepi_db.tracing.occurrences import occurrences
from umepi_db.tracing.steps import Steps
from umepi_db.tracing.tracer import Tracer


@dataclass(frozen=True)
class Trace:
    sequences: int
    periods: list[Row]
    """The number of each period in which occurrences start, how many do, and their utility."""
    best: list[Row]
    """The most valuable occurrences: sequence, start and end as times and as timestamps, and utility."""
    median_duration: float


def trace(tracer: Tracer, episodes: Sequence[Steps], axis: TimeAxis, listed: int) -> list[Trace]:
    """In the order given, each with its `listed` most valuable occurrences."""
    sql = tracer.sql.sharing(scale=axis.scale, origin=axis.origin, width=axis.width, most_occurrences=listed)
    traces = {
        key: Trace(*figures)
        for query in occurrences(tracer, dict(enumerate(episodes)))
        for key, *figures in sql.rows("report/traces:summaries", occurrences=query)
    }
    return [traces.get(key, Trace(0, [], [], 0)) for key in range(len(episodes))]
