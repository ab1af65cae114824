"""The options of `mine`."""

from dataclasses import dataclass
from fractions import Fraction
from typing import TYPE_CHECKING

from umepi_db.core.checks import count
from umepi_db.core.choices import Bound, Order
from umepi_db.core.errors import InputError
from umepi_db.core.occurrence_rule import OccurrenceRule
from umepi_db.core.options import COUNT, PRUNES, SECONDS, SWITCH, Form, Group, choice, option
from umepi_db.core.quantities import parse_amount, parse_share
from umepi_db.core.spelling import mention, settings
from umepi_db.runs.request import FilteredRequest

if TYPE_CHECKING:
    from umepi_db.store.datasets import Dataset


@dataclass(frozen=True, kw_only=True)
class MineRequest(FilteredRequest):
    min_util: Fraction | None = option(
        Group.QUESTION,
        Form(str, "SHARE", parse_share),
        "Min utility",
        "Find every episode that is worth at least this share of all utility, such as 0.88% or 0.0088.",
    )
    min_util_abs: Fraction | None = option(
        Group.QUESTION,
        Form(str, "AMOUNT", parse_amount),
        "Min utility",
        "Find every episode that is worth at least this amount, in the data's own units.",
    )
    top_k: int | None = option(
        Group.QUESTION,
        Form(int, "K", count),
        "Top k",
        "Find this many of the most valuable episodes, with or without a threshold.",
    )
    min_length: int = option(Group.FILTER, COUNT, "Min length", "Keep only episodes of at least this many events.", 1)
    no_repeat: bool = option(
        Group.FILTER,
        SWITCH,
        "No repeat",
        "Leave out episodes that hold an event twice.",
        False,
        filtering=PRUNES,
    )
    closed: bool = option(
        Group.FILTER, SWITCH, "Closed", "Leave out an episode if a longer one occurs at exactly the same times.", False
    )
    bound: Bound = option(
        Group.METHOD,
        choice(Bound),
        "Bound",
        "The default, auto, is the tuned search. The others are the paper's bounds, and give the same result.",
        "auto",
    )
    order: Order = option(
        Group.METHOD,
        choice(Order),
        "Event order",
        "Let events join a step in this order. That changes the work, never the result.",
        "ewu-asc",
    )
    time_budget: float | None = option(
        Group.BUDGET,
        SECONDS,
        "Time budget in seconds",
        f"Stop a search for {mention('top_k')} after this long, and keep the exact answer for the greatest length it "
        "finished.",
    )

    def check_together(self) -> None:
        if self.min_util is None and self.min_util_abs is None and self.top_k is None:
            raise InputError(
                f"Say which episodes you want: {settings(top_k=50)} for the best 50, {settings(min_util='1%')} for a "
                f"share of all utility, or {mention('min_util_abs')} for an amount."
            )
        if self.min_util is not None and self.min_util_abs is not None:
            raise InputError(
                f"{mention('min_util')} and {mention('min_util_abs')} are two ways to give one threshold. Use one of "
                "them."
            )
        if self.time_budget is not None and self.top_k is None:
            raise InputError(
                f"{mention('time_budget')} needs {mention('top_k')}. To stop a search for a threshold, use "
                f"{mention('timeout')}."
            )
        if self.max_length is not None and self.min_length > self.max_length:
            raise InputError(f"{settings(min_length=self.min_length)} is above {settings(max_length=self.max_length)}.")
        super().check_together()

    def check_fits(self, rule: OccurrenceRule, data: "Dataset") -> None:
        super().check_fits(rule, data)
        if rule.limits_steps and self.closed:
            raise InputError(
                f"{settings(closed=True)} cannot be combined with {self._step_rule}. It leaves out an episode if an "
                "event could be added at no cost, but under such a rule a further step changes the gaps."
            )
        if rule.limits_steps and self.bound != "auto":
            raise InputError(
                f"{settings(bound=self.bound)} cannot be combined with {self._step_rule}, because the paper proves its "
                f"bounds only for steps at any distance. Leave out {mention('bound')}, which never changes the result."
            )
