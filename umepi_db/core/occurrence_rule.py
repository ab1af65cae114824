"""What counts as an occurrence of an episode, and what it is worth."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, Self

from umepi_db.core.choices import OccurrenceUtility
from umepi_db.core.durations import carried_over, parse_mtd, spell_duration
from umepi_db.core.errors import InputError
from umepi_db.core.spelling import mention, settings
from umepi_db.core.wording import listed

DURATIONS = ("mtd", "min_gap", "max_gap")
STEP_RULES = ("min_gap", "max_gap", "adjacent", "without")
"""These say what may lie between two neighbouring steps. docs/steps.md explains them."""


@dataclass(frozen=True)
class OccurrenceRule:
    """Whatever finds occurrences is given one of these. Its fields are named like the options that set them.

    Its durations are in the time units of the data that it is applied to.
    """

    mtd: int
    occurrence_utility: OccurrenceUtility = "earliest"
    min_gap: int | None = None
    max_gap: int | None = None
    adjacent: bool = False
    without: tuple[str, ...] = ()

    @classmethod
    def of_run(cls, run: Mapping[str, Any]) -> Self:
        gaps, without = (run["min_gap"], run["max_gap"]), tuple(run["without"] or ())
        return cls(run["mtd"], run["occurrence_utility"], *gaps, bool(run["adjacent"]), without)

    @classmethod
    def settle(cls, given: Mapping[str, Any], time_unit: str | None, run: Mapping[str, Any] | None = None) -> Self:
        """The rule for data in this time unit. What the options do not say is taken from a stored run.

        The caller makes sure that there is an MTD, in one or the other.
        """
        inherited = cls.of_run(run) if run else cls(0)

        def duration(name: str) -> int | None:
            if given.get(name) is not None:
                return parse_mtd(given[name], time_unit, name)
            units: int | None = getattr(inherited, name)
            return carried_over(units, run["time_unit"], time_unit, name) if run and units else units

        rule = cls(
            duration("mtd") or 0,
            given.get("occurrence_utility") or inherited.occurrence_utility,
            duration("min_gap") or None,
            duration("max_gap"),
            given.get("adjacent") or inherited.adjacent,
            tuple(sorted(given.get("without") or inherited.without)),
        )
        # Beside a shorter MTD, the greatest gap of an earlier run simply has no effect.
        rule._check(time_unit, is_max_gap_given=given.get("max_gap") is not None)
        return rule

    def _check(self, time_unit: str | None, *, is_max_gap_given: bool) -> None:
        def spelled(name: str) -> str:
            return settings(**{name: spell_duration(getattr(self, name), time_unit)})

        if self.min_gap and self.max_gap is not None and self.min_gap > self.max_gap:
            raise InputError(
                f"{spelled('min_gap')} is longer than {spelled('max_gap')}, so no step could follow another."
            )
        for name in ("min_gap", "max_gap") if is_max_gap_given else ("min_gap",):
            if (getattr(self, name) or 0) > self.mtd:
                raise InputError(
                    f"{spelled(name)} is longer than {spelled('mtd')}, which limits the whole episode from its first "
                    f"step to its last. Raise {mention('mtd')} to that gap, or to twice as much for three steps."
                )

    def counts_like(self, run: Mapping[str, Any], time_unit: str | None) -> bool:
        """Whether this rule, for data in this time unit, finds the occurrences that the rule of a stored run would."""
        try:
            return self == self.settle({"occurrence_utility": self.occurrence_utility}, time_unit, run)
        except InputError:
            return False

    @property
    def takes_best_fit(self) -> bool:
        return self.occurrence_utility == "max"

    @property
    def limits_steps(self) -> bool:
        return bool(self.min_gap) or self.may_be_too_late

    @property
    def may_be_too_late(self) -> bool:
        """Whether the time for a next step can run out before the MTD does. A step's first fit is then not enough."""
        return self.max_gap is not None or self.adjacent or bool(self.without)

    def longest(self, steps: int | None) -> int:
        """The most time that an episode of this many steps can take."""
        return self.mtd if self.max_gap is None or steps is None else min(self.mtd, (steps - 1) * self.max_gap)

    def about_steps(self, spell: Callable[[int], str]) -> str:
        """The rules for steps in brackets, after a space. It is empty if there are none."""
        rules = []
        if self.min_gap and self.max_gap is not None:
            span = dict.fromkeys([spell(self.min_gap), spell(self.max_gap)])
            rules.append(f"{' to '.join(span)} after the one before")
        elif self.min_gap:
            rules.append(f"at least {spell(self.min_gap)} after the one before")
        elif self.max_gap is not None:
            rules.append(f"at most {spell(self.max_gap)} after the one before")
        if self.adjacent:
            rules.append("at the very next time point")
        parts = [f"each step {', '.join(rules)}"] if rules else []
        if self.without:
            parts.append(f"no {listed(self.without, joined_by='or')} between two steps")
        return f" ({'; '.join(parts)})" if parts else ""
