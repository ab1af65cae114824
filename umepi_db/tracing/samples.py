"""Fixed samples of a tracer's data, on which a search can judge an episode that occurs far more often than it needs."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from typing import TypeVar

from umepi_db.tracing.tracer import Tracer

T = TypeVar("T")

# Each sample holds about this part of the one before.
_SHRINKING = 4
# Fewer lots than this would not stand for the whole.
_FEWEST_LOTS = 64


class Samples:
    """Each is made when it is first asked for. The same data always gives the same samples."""

    def __init__(self, whole: Tracer) -> None:
        self.whole = whole
        self._tracers = {0: whole}

    def keeping(self, enough: float, of: float) -> Tracer:
        """The smallest sample that still has about `enough` of something, such as an episode's occurrences."""
        depth = 0
        while of >= enough * _SHRINKING ** (depth + 1):
            depth += 1
        return self._at(depth)

    def _at(self, depth: int) -> Tracer:
        if depth not in self._tracers:
            self.whole.create_once("lots", "tracing/samples:lots")
            lots, instances = self.whole.sql.row("tracing/samples:size", parts=_SHRINKING**depth)
            is_fair = lots >= _FEWEST_LOTS
            share = instances / sum(self.whole.counts)
            stretches = self.whole.sql.render("tracing/samples:stretches", parts=_SHRINKING**depth)
            self._tracers[depth] = self.whole.of_stretches(stretches, share) if is_fair else self._at(depth - 1)
        return self._tracers[depth]


def by_tracer(items: Iterable[T], tracer_of: Callable[[T], Tracer]) -> dict[Tracer, list[T]]:
    groups: dict[Tracer, list[T]] = defaultdict(list)
    for item in items:
        groups[tracer_of(item)].append(item)
    return groups
