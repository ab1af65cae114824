"""How strongly the counts speak against "the group makes no difference among cases that are alike"."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

# A smaller difference is not listed, however certain it is.
LEAST_ODDS_RATIO = 1.5

# With less than this share of the needed evidence by the quick test, an episode is not given the exact one.
NEAR_SHARE = 0.3

# Among thousands of episodes, luck gives some this much evidence in a sample. Only what exceeds it is scaled up.
LUCK_IN_A_SAMPLE = 7.0

# The accepted probability that any episode of one length passes by luck. It is lower than that of `discover`, whose
# tests overstate the probability of luck and so have a margin of safety. The exact test here has none.
_RISK = 0.01


@dataclass(frozen=True)
class Difference:
    """One episode in one group against all the others, summed over the classes."""

    target: int
    excess: float
    """How many more of the target's cases show the episode than would if the group made no difference."""
    variance: float
    odds_for: float
    odds_against: float
    possible_values: int
    """Roughly how many values the excess could take. The exact test takes longer the more there are."""
    cases_for: int
    """The members that show the episode, and the others that do not. Classes where all or none show it are left out."""
    cases_against: int

    @property
    def odds_ratio(self) -> float:
        """That of Mantel and Haenszel, for the side with more of the episode.

        Where it would be infinite, half a case is added to each of the four cells of the table. The classes share that
        half by their sizes, since a half for each of many small classes would outweigh the data.
        """
        side = 1 if self.excess > 0 else -1
        more, fewer = (self.odds_for, self.odds_against)[::side]
        if fewer:
            return more / fewer
        agreeing, disagreeing = (self.cases_for, self.cases_against)[::side]
        return (4 * (agreeing + disagreeing) * more + 2 * agreeing + 1) / (2 * disagreeing + 1)

    @property
    def evidence(self) -> float:
        """A quick, cautious figure by Bennett's inequality. Each class's count is a sum of independent tosses."""
        if self.variance <= 0:
            return 0.0
        ratio = abs(self.excess) / self.variance
        return self.variance * ((1 + ratio) * math.log1p(ratio) - ratio)


def evidence_for_length(length: int, event_types: int, groups: int) -> float:
    """Each further event can be any of the event types, in a step of its own or not, so longer episodes need more."""
    return math.log(max(groups, 2) * event_types / _RISK) + (length - 1) * math.log(2 * event_types)


def scaled_up(evidence: float, share: float) -> float:
    """An estimate for all the cases, from the evidence in this share of them."""
    return evidence + max(evidence - LUCK_IN_A_SAMPLE, 0) * (1 / share - 1)


def exact_evidence(tables: Iterable[tuple[int, int, int, int]], *, is_more: bool) -> float:
    """The evidence from the exact probability of so many hits, or of so few if not `is_more`.

    Each table describes one class: its cases, its members, the cases that show the episode, and the members that show
    it (the hits). On a few hundred cases, the result is about twice `Difference.evidence`.
    """
    sided = [(n, m, s, h) if is_more else (n, n - m, s, s - h) for n, m, s, h in tables]
    # A very small probability would round to 0. So each further hit is weighted by about the odds ratio, which makes
    # the result that was seen a likely one, and the weights are taken out again at the end.
    odds_for = sum(hits * (cases - members - showing + hits) / cases for cases, members, showing, hits in sided)
    odds_against = sum((members - hits) * (showing - hits) / cases for cases, members, showing, hits in sided)
    tilt = math.log(max((odds_for + 0.01) / (odds_against + 0.01), 1))
    # chances[n] is the weighted probability that the classes so far have least + n hits in all.
    chances, least, seen, log_scale = [1.0], 0, 0, 0.0
    for cases, members, showing, hits in sided:
        possible = range(max(0, showing + members - cases), min(showing, members) + 1)
        logs = [
            _log_choose(members, k) + _log_choose(cases - members, showing - k) + tilt * (k - hits) for k in possible
        ]
        greatest = max(logs)
        own = [math.exp(each - greatest) for each in logs]
        total, summed = sum(own), [0.0] * (len(chances) + len(own) - 1)
        for shift, weight in enumerate(own):
            chance = weight / total
            for at, earlier in enumerate(chances, shift):
                summed[at] += chance * earlier
        chances, least, seen = summed, least + possible.start, seen + hits
        log_scale += greatest + math.log(total) - _log_choose(cases, showing)
    tail = sum(chance * math.exp(-tilt * more) for more, chance in enumerate(chances[seen - least :]))
    # Rounded, since maths libraries differ in the last digits.
    return round(-math.log(max(tail, 1e-300)) - log_scale, 6)


def _log_choose(n: int, k: int) -> float:
    return math.lgamma(n + 1) - math.lgamma(k + 1) - math.lgamma(n - k + 1)
