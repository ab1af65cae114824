"""How strongly the counts speak against "the group makes no difference among cases that are alike"."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

# A smaller difference is not listed, however certain it is.
LEAST_ODDS_RATIO = 1.5

# The chance that any episode of one length passes by luck. An exact tail uses all of it, which a bound never does, so
# it is lower than that of `discover`.
_RISK = 0.01


@dataclass(frozen=True)
class Difference:
    """One episode in one group against all the others, summed over the classes."""

    target: int
    excess: float
    """The group's cases that show it, less the number that the classes' margins predict."""
    variance: float
    odds_for: float
    odds_against: float
    outcomes: int
    """Roughly how many values the excess could take, and so what its exact tail would cost."""

    @property
    def odds_ratio(self) -> float:
        """In the direction of the excess. Where no case speaks against it, half of one is counted on both sides."""
        more, fewer = (self.odds_for, self.odds_against)[:: 1 if self.excess > 0 else -1]
        return more / fewer if fewer else 2 * more + 1

    @property
    def evidence(self) -> float:
        """Bennett's bound, which holds since each class's count is a sum of independent tosses."""
        if self.variance <= 0:
            return 0.0
        ratio = abs(self.excess) / self.variance
        return self.variance * ((1 + ratio) * math.log1p(ratio) - ratio)


def evidence_for_length(length: int, event_types: int, groups: int) -> float:
    """Each further event can be any of the event types, in a step of its own or not, so longer episodes need more."""
    return math.log(max(groups, 2) * event_types / _RISK) + (length - 1) * math.log(2 * event_types)


def exact_evidence(tables: Iterable[tuple[int, int, int, int]], *, is_more: bool) -> float:
    """From each class's cases, members, cases that show the episode, and members that do.

    On a few hundred cases it is about twice Bennett's bound.
    """
    chances, least, seen = [1.0], 0, 0
    for cases, members, showing, hits in tables:
        if not is_more:
            members, hits = cases - members, showing - hits
        possible = range(max(0, showing + members - cases), min(showing, members) + 1)
        ways = _log_choose(cases, showing)
        own = [math.exp(_log_choose(members, k) + _log_choose(cases - members, showing - k) - ways) for k in possible]
        summed = [0.0] * (len(chances) + len(own) - 1)
        for shift, chance in enumerate(own):
            for at, earlier in enumerate(chances, shift):
                summed[at] += chance * earlier
        chances, least, seen = summed, least + possible.start, seen + hits
    # Rounded, since maths libraries differ in the last digits.
    return round(-math.log(max(sum(chances[seen - least :]), 1e-300)), 6)


def _log_choose(n: int, k: int) -> float:
    return math.lgamma(n + 1) - math.lgamma(k + 1) - math.lgamma(n - k + 1)
