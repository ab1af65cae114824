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
from umepi_db.tracing.ties import count_ties
from umepi_db.tracing.tracer import Tracer


class FunnelStep(NamedTuple):
    reached: int = 0
    settled: int = 0
    """Those of them whose deadline lies within the data, so that it is known how they ended."""
    under_way: int = 0
    """The attempts that are waiting at this step, with their deadline still ahead."""
    gaps: tuple[float, float, float] | None = None
    """The time since the step before: that of the quickest tenth, the median, and that of the slowest tenth."""


def timed_attempts(shard: Shard, episodes: Mapping[int, Steps], moment: int) -> Iterator[dict[int, list[int]]]:
    """Fills `timed_steps` for each batch of `follow_attempts`. The data must end by `moment`."""
    for batch in follow_attempts(shard, episodes, sums_utility=True):
        shard.create("timed_steps", "tracing/attempts:timed", episodes=_described(shard, batch), moment=moment)
        yield batch


def settled_attempts(tracer: Tracer, episodes: Sequence[Steps]) -> tuple[list[list[int] | None], list[Row]]:
    """For each episode, `FunnelStep.settled` of each step, or None if it has only one. And the rows of `count_ties`."""
    asked = {key: steps for key, steps in enumerate(episodes) if len(steps) > 1}
    found = {key: [0] * len(steps) for key, steps in asked.items()}
    answers = tracer.ask(_count_settled, asked, tracer.layout.last_time) if asked else []
    for key, step, attempts in itertools.chain(*(settled for settled, _ in answers)):
        found[key][step - 1] += attempts
    return [found.get(key) for key in range(len(episodes))], [row for _, ties in answers for row in ties]


def _count_settled(shard: Shard, episodes: Mapping[int, Steps], moment: int) -> tuple[list[Row], list[Row]]:
    settled, ties = [], []
    for batch in follow_attempts(shard, episodes, sums_utility=False):
        settled += shard.sql.rows("tracing/attempts:settled", episodes=_described(shard, batch), moment=moment)
        ties += shard.sql.rows(count_ties(shard, episodes, batch)) if shard.has_baskets else []
    return settled, ties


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


def _described(shard: Shard, batch: Mapping[int, list[int]]) -> str:
    return as_list([key, len(steps), shard.rule.longest(len(steps))] for key, steps in batch.items())
