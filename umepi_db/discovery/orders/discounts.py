"""What the picked orders have explained. An occurrence that shares an event instance with a pick counts for less.

If `A -> B -> C` is common, then A tends to come early, so `A -> X` is ahead of `X -> A` for almost any X. Such an order
is only an echo of the first, and the discount keeps it off the list.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

from umepi_db.discovery.orders.leads import leads
from umepi_db.runtime.templates import Sql, as_list
from umepi_db.tracing.following import instances_of
from umepi_db.tracing.kept_instances import KeptInstances
from umepi_db.tracing.order import FULL_WEIGHT
from umepi_db.tracing.shard import Shard
from umepi_db.tracing.steps import Steps
from umepi_db.tracing.tracer import Tracer


@dataclass(frozen=True)
class Discounts:
    """These are `Weights`. They hold only the picks, so they can travel to any shard."""

    factors: tuple[tuple[Steps, int], ...] = ()
    """Each pick, with the weight that it leaves to its instances."""

    def adding(self, whole: Tracer, pick: Steps, lead: float) -> "Discounts":
        """Lowers the weights of the pick's instances just enough to take away its lead over its rivals."""
        # The lead is about linear in the factor, so its values at 1 and at 0 tell where it becomes zero.
        at_zero = Discounts((*self.factors, (pick, 0)))
        lead_at_zero = leads(whole, [pick], at_zero)[pick]
        factor = -lead_at_zero / (lead - lead_at_zero) if lead_at_zero < 0 else 0
        return Discounts((*self.factors, (pick, round(factor * FULL_WEIGHT))))

    def __call__(self, shard: Shard) -> Callable[[Mapping[int, Steps]], Sql]:
        shard.keep("discounts", self, lambda: self._fill(shard))
        return lambda batch: shard.sql.render(
            "discovery/orders:weights", instances=instances_of(shard, batch), full_weight=FULL_WEIGHT
        )

    def _fill(self, shard: Shard) -> None:
        picks, factors = zip(*self.factors, strict=True)
        keys = KeptInstances.of(shard, by_rule=False).keys(picks)
        shard.sql.create(
            shard.table("discounts"),
            "discovery/orders:discounts",
            factors=as_list(map(list, zip(keys, factors, strict=True))),
            full_weight=FULL_WEIGHT,
        )
