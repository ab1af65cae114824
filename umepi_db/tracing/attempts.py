"""Attempts at an episode: each start, whether or not the other steps follow in time."""

import itertools
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from umepi_db.runtime.executor import Row
from umepi_db.runtime.templates import as_list
from umepi_db.tracing.crew import Tables
from umepi_db.tracing.following import follow_attempts
from umepi_db.tracing.shard import Shard
from umepi_db.tracing.steps import Steps
from umepi_db.tracing.tracer import Tracer


class FunnelStep(NamedTuple):
    reached: int = 0
    settled: int = 0
    """Those of them whose deadline lies within the data, so that it is known how they ended."""
    under_way: int = 0
    """The attempts that are waiting at this step, with their deadline still ahead."""
    median_gap: float | None = None
    """The median time since the step before."""


def timed_attempts(shard: Shard, episodes: Mapping[int, Steps], moment: int) -> Iterator[None]:
    """Fills `timed_steps` for one batch after another. The data must end by `moment`."""
    for batch in follow_attempts(shard, episodes, sums_utility=True):
        lengths = as_list([key, len(steps)] for key, steps in batch.items())
        shard.create("timed_steps", "tracing/attempts:timed", lengths=lengths, moment=moment)
        yield


def settled_attempts(tracer: Tracer, episodes: Sequence[Steps]) -> list[list[int] | None]:
    """For each episode, `FunnelStep.settled` of each step. An episode of one step has None."""
    asked = {key: steps for key, steps in enumerate(episodes) if len(steps) > 1}
    found = {key: [0] * len(steps) for key, steps in asked.items()}
    answers = tracer.ask(_count_settled, asked, tracer.layout.last_time) if asked else []
    for key, step, attempts in itertools.chain(*answers):
        found[key][step - 1] += attempts
    return [found.get(key) for key in range(len(episodes))]


def _count_settled(shard: Shard, episodes: Mapping[int, Steps], moment: int) -> list[Row]:
    batches = follow_attempts(shard, episodes, sums_utility=False)
    return [row for _ in batches for row in shard.sql.rows("tracing/attempts:settled", moment=moment)]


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
