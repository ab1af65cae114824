"""What it takes to beat chance."""

import math
from dataclasses import dataclass

from umepi_db.core.choices import DISCOVER_LEAST_SEQUENCES, DISCOVER_LEAST_SUPPORT
from umepi_db.tracing.evidence import WIDE_SPREAD, effective_support, evidence
from umepi_db.tracing.lift import Figures, Link

# Each link must also beat `strictly_expected` by this factor, or by --min-lift if that is lower. Otherwise, with
# enough data, any small flaw in the model of chance would pass as a finding.
_STRICT_MARGIN = 1.5


@dataclass(frozen=True)
class SignificanceTest:
    """The same for every episode of a run."""

    min_lift: float
    min_support: int
    min_sequences: int
    all_sequences: int

    @property
    def least_support(self) -> int:
        return max(DISCOVER_LEAST_SUPPORT, self.min_support, self.min_sequences)

    @property
    def least_sequences(self) -> int:
        return max(min(DISCOVER_LEAST_SEQUENCES, math.ceil(WIDE_SPREAD * self.all_sequences)), self.min_sequences)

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
        """Whether more rooms hold the link's event than luck explains. The size of the lift plays no part here."""
        expected = max(link.expected, link.strictly_expected)
        return bool(expected) and self._effective_share(figures) * evidence(link.held, expected, link.rooms) >= needed

    def _effective_share(self, figures: Figures) -> float:
        return effective_support(figures.repeats, self.all_sequences) / max(figures.support, 1)
