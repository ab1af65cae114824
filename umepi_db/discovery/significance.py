"""What it takes to beat chance."""

import math
from dataclasses import dataclass

from umepi_db.tracing.lift import Figures, Link

LEAST_SUPPORT = 3
_LEAST_SEQUENCES = 3

# The chance that any of the extensions tried at one length passes by luck.
_RISK = 0.05

# Asked of the strict count too, unless --min-lift is lower: enough data makes any flaw of the model evident.
_STRICT_MARGIN = 1.5

# With more, sequences are taken for customers or cases, and what a few of them repeat is weak evidence.
_FEW_SEQUENCES = 30


def evidence(held: float, expected: float, rooms: int) -> float:
    """Chance fills so many of the rooms with a probability of at most exp(-evidence): Hoeffding's bound."""
    if held <= expected:
        return 0.0
    empty = rooms - held
    return held * math.log(held / expected) + (empty and empty * math.log(empty / (rooms - expected)))


def evidence_needed(tries: int) -> float:
    return math.log(max(tries, 1) / _RISK)


@dataclass(frozen=True)
class SignificanceTest:
    """The same for every episode of a run."""

    min_lift: float
    min_support: int
    min_sequences: int
    all_sequences: int

    @property
    def has_many_sequences(self) -> bool:
        return self.all_sequences > _FEW_SEQUENCES

    @property
    def least_support(self) -> int:
        return max(LEAST_SUPPORT, self.min_support, self.min_sequences)

    @property
    def least_sequences(self) -> int:
        return max(_LEAST_SEQUENCES if self.has_many_sequences else 1, self.min_sequences)

    def is_frequent(self, support: int, sequences: int) -> bool:
        return support >= self.least_support and sequences >= self.least_sequences

    def is_passed_by(self, figures: Figures, needed: float) -> bool:
        margin = min(self.min_lift, _STRICT_MARGIN)
        return (
            self.is_frequent(figures.support, figures.sequences)
            and (figures.lift or 0) >= self.min_lift
            and all(link.held >= margin * link.strictly_expected for link in figures.links)
            and all(self.is_evident(figures, link, needed) for link in figures.links)
        )

    def is_evident(self, figures: Figures, link: Link, needed: float) -> bool:
        """Whether the link's event fills its rooms more often than luck explains, by however little."""
        expected = max(link.expected, link.strictly_expected)
        return bool(expected) and self._weight(figures, link) * evidence(link.held, expected, link.rooms) >= needed

    def _weight(self, figures: Figures, link: Link) -> float:
        """A sequence counts once, and as many times more as chance would repeat the episode in it."""
        if not self.has_many_sequences:
            return 1.0
        return min(1.0, figures.sequences / figures.support * (1 + link.expected / self.all_sequences))
