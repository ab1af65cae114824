"""What the picked orders have explained. An occurrence that shares an event instance with a pick counts for less.

A real order has many echoes. If A -> B -> C is common, then A tends to come early, so A -> X leads X -> A for any X.
"""

from collections.abc import Iterable, Mapping

from umepi_db.runtime.templates import Sql
from umepi_db.tracing.order import FULL_WEIGHT, Weights, weighted_supports
from umepi_db.tracing.tracer import Steps, Tracer


def rivals_of(steps: Steps) -> list[list[Steps]]:
    """For each event, the episodes in which it stands elsewhere."""
    rivals = []
    for at, step in enumerate(steps):
        rest = (*steps[:at], *steps[at + 1 :])
        rivals.append(sorted({(*rest[:to], step, *rest[to:]) for to in range(len(steps))} - {steps}))
    return rivals


def with_rivals(episodes: Iterable[Steps]) -> list[Steps]:
    return sorted({each for steps in episodes for group in ([steps], *rivals_of(steps)) for each in group})


def lead_over_rivals(steps: Steps, supports: Mapping[Steps, float]) -> float:
    """Going by the event whose place matters least."""
    return supports[steps] - max(sum(supports[rival] for rival in group) / len(group) for group in rivals_of(steps))


class Discounts:
    def __init__(self, whole: Tracer) -> None:
        self._whole = whole
        self.weights: Weights | None = None
        """None until there is a pick."""
        whole.create("discounts", "discovery/orders:no_discounts")

    def add(self, pick: Steps, lead: float) -> None:
        """Discounts the pick's instances by the one factor that takes away its lead over its rivals."""
        whole, episodes = self._whole, {0: pick}
        for keys in whole.trace(episodes, None):
            whole.create("picked", "discovery/orders:picked", instances=whole.instances(episodes, keys))
        whole.create("discounts_before", "discovery/orders:as_they_are")
        self.weights = _weights
        # The lead falls about evenly with the factor, so it is enough to know it at 1 and at 0.
        self._discount(0.0)
        without = lead_over_rivals(pick, weighted_supports(whole, with_rivals([pick]), _weights))
        if without < 0:
            self._discount(-without / (lead - without))

    def _discount(self, factor: float) -> None:
        self._whole.create("discounts", "discovery/orders:discounts", factor=factor, full_weight=FULL_WEIGHT)


def _weights(tracer: Tracer, episodes: Mapping[int, Steps], keys: list[int]) -> Sql:
    instances = tracer.instances(episodes, keys)
    return tracer.sql.render("discovery/orders:weights", instances=instances, full_weight=FULL_WEIGHT)
