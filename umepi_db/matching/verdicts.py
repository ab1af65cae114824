"""Whether an episode still holds on other data. docs/using.md gives the rules."""

import math
from dataclasses import dataclass

HOLDS, TOO_FEW = "holds", "too few to tell"

# If fewer occurrences than this are expected and seen, there is no verdict.
_FEWEST_EXPECTED = 5
# The evidence that a fall in support needs. Luck gives that much with a probability of at most exp(-3), about 5%.
_EVIDENCE_NEEDED = 3.0
_CLEAR_LIFT, _FADED_LIFT = 1.5, 1.2


@dataclass(frozen=True)
class Measured:
    support: int
    events: int
    """The number of instances in the whole dataset."""
    lift: float | None
    swapped_support: int | None
    ordered: bool | None

    @property
    def rate(self) -> float:
        """Occurrences for each 1,000 instances, so that datasets of different sizes can be compared."""
        return 1000 * self.support / self.events

    @property
    def lead(self) -> float:
        """How far the episode is ahead of its most common swap, from -1 to 1."""
        swapped = self.swapped_support or 0
        return (self.support - swapped) / max(self.support + swapped, 1)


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
    if then.ordered and not now.ordered and now.lead < then.lead / 2:
        return "order lost"
    return HOLDS
