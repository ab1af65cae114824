"""Whether an episode still holds on other data. docs/methods.md gives the rules."""

import math
from dataclasses import dataclass

HOLDS, TOO_FEW = "holds", "too few to tell"

# If fewer occurrences than this are expected and seen, there is no verdict.
_FEWEST_EXPECTED = 5
# The evidence that a fall in support needs. Luck gives that much with a probability of at most exp(-3), about 5%.
_EVIDENCE_NEEDED = 3.0
_CLEAR_LIFT, _FADED_LIFT = 1.5, 1.2
_CLEAR_LEAD = 0.05


@dataclass(frozen=True)
class Measured:
    support: int
    events: int
    """The number of instances in the whole dataset."""
    lift: float | None
    swapped_support: int | None
    rearranged_support: int | None
    ordered: bool | None

    @property
    def rate(self) -> float:
        """Occurrences for each 1,000 instances, so that datasets of different sizes can be compared."""
        return 1000 * self.support / self.events

    def lead_over(self, rival_support: int | None) -> float:
        """How far the episode is ahead, from -1 to 1."""
        return (self.support - (rival_support or 0)) / max(self.support + (rival_support or 0), 1)


def verdict(then: Measured, now: Measured) -> str:
    expected, seen = then.rate * now.events / 1000, now.support
    if max(expected, seen) < _FEWEST_EXPECTED:
        return TOO_FEW
    if seen < expected / 2:
        # Chernoff's bound for a Poisson count.
        is_evident = expected - seen + (seen and seen * math.log(seen / expected)) >= _EVIDENCE_NEEDED
        return TOO_FEW if not is_evident else "much rarer" if seen else "gone"
    if (then.lift or 0) >= _CLEAR_LIFT and now.lift is not None and now.lift < _FADED_LIFT:
        return "down to chance"
    if then.ordered and not now.ordered and _has_lost_half_its_lead(then, now):
        return "order lost"
    return HOLDS


def _has_lost_half_its_lead(then: Measured, now: Measured) -> bool:
    if (lead := then.lead_over(then.rearranged_support)) >= _CLEAR_LEAD:
        return now.lead_over(now.rearranged_support) < lead / 2
    # A turn of a cycle was never ahead of its rotations.
    return now.lead_over(now.swapped_support) < then.lead_over(then.swapped_support) / 2
