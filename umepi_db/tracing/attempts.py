"""Attempts at an episode: each start, whether or not the other steps follow in time."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from umepi_db.runtime.templates import as_list
from umepi_db.tracing.crew import Tables
from umepi_db.tracing.following import follow_attempts
from umepi_db.tracing.shard import Shard
from umepi_db.tracing.steps import Steps
from umepi_db.tracing.tracer import Tracer


class FunnelStep(NamedTuple):
    reached: int = 0
    under_way: int = 0
    """The attempts that are waiting at this step, with their deadline still ahead."""
    median_gap: float | None = None
    """The median time since the step before."""


def timed_attempts(shard: Shard, episodes: Mapping[int, Steps], moment: int) -> Iterator[None]:
    """Fills `timed_steps` for one batch after another. The data must end by `moment`."""
    for batch in follow_attempts(shard, episodes):
        lengths = as_list([key, len(steps)] for key, steps in batch.items())
        shard.create("timed_steps", "tracing/attempts:timed", lengths=lengths, moment=moment)
        yield


def funnels(tracer: Tracer, episodes: Mapping[int, Steps], moment: int) -> dict[int, list[FunnelStep]]:
    found = {key: [FunnelStep()] * len(steps) for key, steps in episodes.items()}
    for batch in tracer.batches(episodes, lambda key: len(episodes[key])):
        with tracer.gather(_count_gaps, batch, moment) as sql:
            for key, step, *figures in sql.rows("tracing/attempts:funnels"):
                found[key][step - 1] = FunnelStep(*figures)
    return found


def _count_gaps(shard: Shard, episodes: Mapping[int, Steps], moment: int) -> Tables:
    gaps = shard.batched("gaps")
    for _ in timed_attempts(shard, episodes, moment):
        gaps.add("tracing/attempts:gaps")
    return {"gaps": gaps.name}
