"""Samples of a tracer's data. A search saves time by judging a very common episode on a sample."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from typing import TypeVar

from umepi_db.tracing.tracer import Tracer

T = TypeVar("T")

# Each sample is about this many times smaller than the one before.
_SHRINKING = 4
# A sample is made of lots: sequences, or parts of long ones. With fewer than this it would not be representative.
_FEWEST_LOTS = 64


class Samples:
    """A sample is made when it is first asked for. The same data always gives the same samples."""

    def __init__(self, whole: Tracer) -> None:
        self._whole = whole
        self._tracers = {0: whole}

    def smallest_with(self, enough: float, *, out_of: float) -> Tracer:
        """The smallest sample that keeps about `enough` of something, such as 150 `out_of` 10,000 occurrences."""
        depth = 0
        while out_of >= enough * _SHRINKING ** (depth + 1):
            depth += 1
        return self._at(depth)

    def _at(self, depth: int) -> Tracer:
        if depth not in self._tracers:
            is_fair = self._whole.layout.lots_in_sample(_SHRINKING**depth) >= _FEWEST_LOTS
            self._tracers[depth] = self._whole.sample(_SHRINKING**depth) if is_fair else self._at(depth - 1)
        return self._tracers[depth]


def by_tracer(items: Iterable[T], tracer_of: Callable[[T], Tracer]) -> dict[Tracer, list[T]]:
    groups: dict[Tracer, list[T]] = defaultdict(list)
    for item in items:
        groups[tracer_of(item)].append(item)
    return groups
