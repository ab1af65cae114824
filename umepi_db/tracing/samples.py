"""Samples of a tracer's data. A search saves time by judging a very common episode on a sample."""

import functools
from collections import defaultdict
from collections.abc import Callable, Iterable
from typing import TypeVar

from umepi_db.tracing.tracer import Tracer

T = TypeVar("T")
R = TypeVar("R")

# Each sample is about this many times smaller than the one before.
SHRINKING = 4
# A sample is made of lots: sequences, or parts of long ones. With fewer than this it would not be representative.
_FEWEST_LOTS = 64


class Samples:
    """A sample is made when it is first asked for. The same data always gives the same samples."""

    def __init__(self, whole: Tracer) -> None:
        self.whole = whole
        self._tracers = {0: whole}

    def smallest_with(self, enough: float, *, out_of: float) -> Tracer:
        """The smallest sample that keeps about `enough` of something, such as 150 `out_of` 10,000 occurrences."""
        depth = 0
        while out_of >= enough * SHRINKING ** (depth + 1):
            depth += 1
        return self._at(depth)

    def larger_than(self, sample: Tracer) -> Tracer:
        return self._at(min(depth for depth, each in self._tracers.items() if each is sample) - 1)

    def _at(self, depth: int) -> Tracer:
        if depth not in self._tracers:
            is_fair = self.whole.layout.lots_in_sample(SHRINKING**depth) >= _FEWEST_LOTS
            self._tracers[depth] = self.whole.sample(SHRINKING**depth) if is_fair else self._at(depth - 1)
        return self._tracers[depth]


def by_tracer(
    items: Iterable[T],
    tracer_of: Callable[[T], Tracer],
    work: Callable[[Tracer, list[T]], R],
    while_waiting: Callable[[], None] = lambda: None,
) -> list[R]:
    """Gives `work` each tracer with its items, and returns the results, from the largest tracer to the smallest.

    A tracer of one shard would leave the other threads idle, so such tracers are worked on side by side. That is why
    `work` must ask no other tracer, and change nothing that belongs to other items.
    """
    groups: dict[Tracer, list[T]] = defaultdict(list)
    for item in items:
        groups[tracer_of(item)].append(item)
    tracers = sorted(groups, key=lambda tracer: -tracer.share)
    results = {each: work(each, groups[each]) for each in tracers if each.has_several_shards}
    if small := [each for each in tracers if each not in results]:
        tasks = [functools.partial(work, each, groups[each]) for each in small]
        results |= zip(small, small[0].crew.side_by_side(tasks, while_waiting), strict=True)
    return [results[each] for each in tracers]
