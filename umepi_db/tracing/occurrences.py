"""Each single occurrence of some episodes, with the name of its sequence and its real times."""

from collections.abc import Iterator, Mapping

from umepi_db.runtime.templates import Sql
from umepi_db.tracing.crew import Tables
from umepi_db.tracing.following import instances_of, trace
from umepi_db.tracing.shard import Shard
from umepi_db.tracing.steps import Steps, length
from umepi_db.tracing.tracer import Tracer


def occurrences(tracer: Tracer, episodes: Mapping[int, Steps]) -> Iterator[Sql]:
    """Yields a query for the occurrences of each batch. Run it before asking for the next one.

    Its columns are `episode_id`, which is a key of `episodes`, those of the public `occurrences()`, and `start`.
    Its rows are in no order. To sort them, use `sequence, start_time, start`.
    """
    for batch in tracer.batches(episodes, lambda key: len(episodes[key])):
        with tracer.gather(_find, batch) as sql:
            yield sql.query("tracing/occurrences:named")


def occurrences_with_events(tracer: Tracer, episodes: Mapping[int, Steps]) -> Iterator[tuple[Sql, Sql]]:
    """The same, with a second query for each event of each occurrence. In data without an order, `position` is NULL."""
    for batch in tracer.batches(episodes, lambda key: len(episodes[key]) + length(episodes[key])):
        with tracer.gather(_find, batch, with_events=True) as sql:
            yield sql.query("tracing/occurrences:named"), sql.query("tracing/occurrences:named_events")


def _find(shard: Shard, episodes: Mapping[int, Steps], *, with_events: bool = False) -> Tables:
    found, events = shard.batched("found"), shard.batched("events") if with_events else None
    for batch in trace(shard, episodes, by_rule=True):
        found.add("tracing/occurrences:timed")
        if events:
            events.add("tracing/occurrences:events", instances=instances_of(shard, batch))
    return {"found": found.name} | ({"events": events.name} if events else {})
