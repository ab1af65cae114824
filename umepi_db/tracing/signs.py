"""Episodes as warning signs: whether an outcome follows each of their occurrences within a window."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from umepi_db.runtime.templates import as_list
from umepi_db.tracing.crew import Tables
from umepi_db.tracing.following import trace
from umepi_db.tracing.shard import Shard
from umepi_db.tracing.steps import Steps
from umepi_db.tracing.tracer import Tracer

# No time has this many time points in one sequence.
_PLACES = 2**31


class Watch(NamedTuple):
    outcome: str
    window: int


def timed_signs(tracer: Tracer, episodes: Mapping[int, Steps], watch: Watch, moment: int) -> Iterator[dict[int, Steps]]:
    """Fills `timed_steps` for each batch. It is in the run's workspace, because a window may reach beyond a shard."""
    for batch in tracer.batches(episodes, lambda key: 2):
        with tracer.gather(_ends, batch) as sql:
            lengths = as_list([key, len(steps)] for key, steps in batch.items())
            sql.create(
                "timed_steps", "tracing/signs:timed", episodes=lengths, moment=moment, places=_PLACES, **watch._asdict()
            )
        yield batch


def _ends(shard: Shard, episodes: Mapping[int, Steps]) -> Tables:
    ends = shard.batched("ends")
    for _ in trace(shard, episodes, sums_utility=False):
        ends.add("tracing/signs:ends")
    return {"ends": ends.name}
