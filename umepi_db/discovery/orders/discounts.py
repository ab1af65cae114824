"""What the picked orders have explained. An occurrence that shares an event instance with a pick counts for less.

If `A -> B -> C` is common, then A tends to come early, so `A -> X` is ahead of `X -> A` for almost any X. Such an order
is only an echo of the first, and the discount keeps it off the list.
"""

from collections.abc import Iterable, Mapping

from umepi_db.runtime.templates import Sql
from umepi_db.tracing.order import FULL_WEIGHT, Weights, weighted_supports
from umepi_db.tracing.steps import Steps
from umepi_db.tracing.tracer import Tracer


def rivals_of(steps: Steps) -> list[list[Steps]]:
    """For each event, the episodes that result from moving it. For A in `A -> B -> C`, they are BAC and BCA."""
    rivals = []
    for at, step in enumerate(steps):
        rest = (*steps[:at], *steps[at + 1 :])
        rivals.append(sorted({(*rest[:to], step, *rest[to:]) for to in range(len(steps))} - {steps}))
    return rivals


def with_rivals(episodes: Iterable[Steps]) -> list[Steps]:
    return sorted({each for steps in episodes for group in ([steps], *rivals_of(steps)) for each in group})


def lead_over_rivals(steps: Steps, supports: Mapping[Steps, float]) -> float:
    """The episode's support minus the mean support of one event's rivals. The event with the least lead counts."""
    return supports[steps] - max(sum(supports[rival] for rival in group) / len(group) for group in rivals_of(steps))


class Discounts:
    def __init__(self, whole: Tracer) -> None:
        self._whole = whole
        self.weights: Weights | None = None
        """None until there is a pick."""
        whole.create("discounts", "discovery/orders:no_discounts")

    def add(self, pick: Steps, lead: float) -> None:
        """Lowers the weights of the pick's instances just enough to take away its lead over its rivals."""
        whole, episodes = self._whole, {0: pick}
        for keys in whole.trace(episodes, None):
            whole.create("picked", "discovery/orders:picked", instances=whole.instances(episodes, keys))
        whole.create("discounts_before", "discovery/orders:current_discounts")
        self.weights = _weights
        # The lead is about linear in the factor, so its values at 1 and at 0 tell where it becomes zero.
        self._discount(0.0)
        lead_at_zero = lead_over_rivals(pick, weighted_supports(whole, with_rivals([pick]), _weights))
        if lead_at_zero < 0:
            self._discount(-lead_at_zero / (lead - lead_at_zero))

    def _discount(self, factor: float) -> None:
        self._whole.create("discounts", "discovery/orders:discounts", factor=factor, full_weight=FULL_WEIGHT)


def _weights(tracer: Tracer, episodes: Mapping[int, Steps], keys: list[int]) -> Sql:
    instances = tracer.instances(episodes, keys)
    return tracer.sql.render("discovery/orders:weights", instances=instances, full_weight=FULL_WEIGHT)
