"""What counts as an occurrence of an episode, and what it is worth."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Self

from umepi_db.core.choices import OccurrenceUtility
from umepi_db.core.durations import carried_over, parse_mtd
from umepi_db.core.errors import InputError


@dataclass(frozen=True)
class OccurrenceRule:
    """Whatever finds occurrences is given one of these. Its fields are named like the options that set them."""

    mtd: int
    """In the time units of the data that the rule is applied to."""
    occurrence_utility: OccurrenceUtility = "earliest"

    @classmethod
    def of_run(cls, run: Mapping[str, Any]) -> Self:
        return cls(run["mtd"], run["occurrence_utility"])

    @classmethod
    def settle(cls, given: Mapping[str, Any], time_unit: str | None, run: Mapping[str, Any] | None = None) -> Self:
        """The rule for data in this time unit. What the options do not say is taken from a stored run.

        The caller makes sure that there is an MTD, in one or the other.
        """
        inherited = cls.of_run(run) if run else cls(0)
        if run and given.get("mtd") is None:
            mtd = carried_over(inherited.mtd, run["time_unit"], time_unit)
        else:
            mtd = parse_mtd(given["mtd"], time_unit)
        return cls(mtd, given.get("occurrence_utility") or inherited.occurrence_utility)

    def counts_like(self, run: Mapping[str, Any], time_unit: str | None) -> bool:
        """Whether this rule, for data in this time unit, finds the occurrences that the rule of a stored run would."""
        try:
            return self == self.settle({"occurrence_utility": self.occurrence_utility}, time_unit, run)
        except InputError:
            return False

    @property
    def takes_best_fit(self) -> bool:
        return self.occurrence_utility == "max"
