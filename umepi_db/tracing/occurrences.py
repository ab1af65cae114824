"""Each single occurrence of some episodes, with the name of its sequence and its real times."""

from collections.abc import Iterator, Mapping

from umepi_db.runtime.templates import Sql
from umepi_db.tracing.crew import Tables
from umepi_db.tracing.following import instances_of, trace
from umepi_db.tracing.shard import Shard
from umepi_db.tracing.steps import Steps
from umepi_db.tracing.tracer import Tracer


def occurrences(tracer: Tracer, episodes: Mapping[int, Steps]) -> Iterator[Sql]:
    """Yields a query for the occurrences of each batch. Run it before asking for the next one.

    Its columns are `episode_id`, which is a key of `episodes`, those of the public `occurrences()`, and `start`.
    Its rows are in no order. To sort them, use `sequence, start_time, start`.
    """
    for batch in tracer.batches(episodes, lambda key: len(episodes[key])):
        with tracer.gather(_find, batch) as sql:
            yield sql.query("tracing/occurrences:named")


def occurrence_events(tracer: Tracer, episodes: Mapping[int, Steps]) -> Iterator[Sql]:
    """The same for each event of each occurrence. The `position` of its time point is NULL in data without an order."""
    for batch in tracer.batches(episodes, lambda key: sum(map(len, episodes[key]))):
        with tracer.gather(_find_events, batch) as sql:
            yield sql.query("tracing/occurrences:named_events")


def _find(shard: Shard, episodes: Mapping[int, Steps]) -> Tables:
    found = shard.batched("found")
    for _ in trace(shard, episodes, by_rule=True):
        found.add("tracing/occurrences:timed")
    return {"found": found.name}


def _find_events(shard: Shard, episodes: Mapping[int, Steps]) -> Tables:
    events = shard.batched("events")
    for batch in trace(shard, episodes, by_rule=True):
        events.add("tracing/occurrences:events", instances=instances_of(shard, batch))
    return {"events": events.name}
