"""Attempts at an episode: each start, whether or not the other steps follow in time."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from umepi_db.runtime.templates import as_list
from umepi_db.tracing.steps import Steps
from umepi_db.tracing.tracer import Tracer


class FunnelStep(NamedTuple):
    reached: int = 0
    under_way: int = 0
    """The attempts that are waiting at this step, with their deadline still ahead."""
    median_gap: float | None = None
    """The median time since the step before."""


def timed_attempts(tracer: Tracer, episodes: Mapping[int, Steps], moment: int) -> Iterator[list[int]]:
    """Fills `timed_steps` for one batch after another, and yields its keys. The data must end by `moment`."""
    for keys in tracer.follow_attempts(episodes):
        lengths = as_list([key, len(episodes[key])] for key in keys)
        tracer.create("timed_steps", "tracing/attempts:timed", lengths=lengths, moment=moment)
        yield keys


def funnels(tracer: Tracer, episodes: Mapping[int, Steps], moment: int) -> dict[int, list[FunnelStep]]:
    found = {key: [FunnelStep()] * len(steps) for key, steps in episodes.items()}
    for _ in timed_attempts(tracer, episodes, moment):
        for key, step, *figures in tracer.sql.rows("tracing/attempts:funnels"):
            found[key][step - 1] = FunnelStep(*figures)
    return found
