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


def fill_contributions(tracer: Tracer, steps: Steps) -> None:
    """Fills `contributions` with each event of each occurrence of one episode, and `occurrences` with those."""
    with tracer.gather(_find_with_events, steps) as sql:
        sql.create("occurrences", "tracing/occurrences:named")
        sql.create("contributions", "tracing/occurrences:named_events")


def _find(shard: Shard, episodes: Mapping[int, Steps]) -> Tables:
    found = shard.batched("found")
    for _ in trace(shard, episodes, by_rule=True):
        found.add("tracing/occurrences:timed")
    return {"found": found.name}


def _find_with_events(shard: Shard, steps: Steps) -> Tables:
    found = _find(shard, {0: steps})  # one episode is one batch, so `traced` still holds it
    return {**found, "events": shard.sql.query("tracing/occurrences:events", instances=instances_of(shard, {0: steps}))}
