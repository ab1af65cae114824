"""A request resolved against a dataset: the constants that every statement of the search shares."""

import math
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

from umepi_db.core.errors import InputError
from umepi_db.core.occurrence_rule import OccurrenceRule
from umepi_db.core.options import Filtering, Group
from umepi_db.core.spelling import mention
from umepi_db.core.wording import amount
from umepi_db.mining.request import MineRequest
from umepi_db.mining.walk.cores import Cores
from umepi_db.runtime.executor import Executor
from umepi_db.runtime.templates import Sql
from umepi_db.store.datasets import Dataset
from umepi_db.store.snapshot import integer_type

# A slot or point number after every real one.
_NEVER = 2**31 - 1

SHORT_RANGE = 96
EXACT_IN_FLOATING_POINT = 2**53


@dataclass(frozen=True)
class Plan:
    """Utilities here are whole numbers of the dataset's smallest unit, so every comparison is exact."""

    request: MineRequest
    dataset: Dataset
    rule: OccurrenceRule
    max_length: int | None
    """The request's, or less where no longer episode can pass the filters."""
    cores: Cores
    source_rows: int
    points: str = "points"
    event_count: int = 0
    event_rows: int = 0

    def __post_init__(self) -> None:
        if self.request.min_util is not None and self.dataset.has_losses and self.dataset.total_utility <= 0:
            raise InputError(
                f"{mention('min_util')} is a share of the net total, which in {self.dataset.described} is "
                f"{amount(self.dataset.total_utility)}. Use {mention('min_util_abs')} for an amount, or "
                f"{mention('top_k')}."
            )

    @property
    def min_utility(self) -> Fraction | None:
        """The threshold that was asked for, in the data's own units."""
        if self.request.min_util is not None:
            return self.request.min_util * Fraction(self.dataset.total_utility)
        return self.request.min_util_abs

    @property
    def threshold(self) -> int:
        if self.min_utility is None:  # below any episode, in which each event may count the dataset's losses anew
            return -self._largest_loss
        scale: int = 10**self.dataset.decimals
        return math.ceil(self.min_utility * scale)

    @property
    def _largest_loss(self) -> int:
        return self.dataset.gross_units * _NEVER if self.dataset.has_losses else 0

    @property
    def is_tuned(self) -> bool:
        """Global and local pruning are ours. The paper's bounds run without them."""
        return self.request.bound == "auto"

    @property
    def extends_every_end(self) -> bool:
        """Otherwise only the first end of a start makes serial extensions."""
        return self.rule.takes_best_fit or self.rule.limits_steps

    @property
    def looks_back(self) -> bool:
        """Whether `max` may take the best of all earlier ends. Rules for steps allow only some of them."""
        return self.rule.takes_best_fit and not self.rule.limits_steps

    @property
    def takes_any_choice(self) -> bool:
        """Whether every choice of events from a window is an episode that counts."""
        return not (self.filters or self.rule.limits_steps)

    @property
    def filters(self) -> list[Filtering]:
        """What each filter in use inside the search allows."""
        values = self.request.options | {"max_length": self.max_length}
        return [
            option.filtering
            for name, option in MineRequest.declared().items()
            if option.group is Group.FILTER and values[name] != option.default and not option.filtering.acts_beforehand
        ]

    @property
    def least_support(self) -> int:
        return max(self.request.min_support, self.request.min_sequences)

    def in_data_units(self, units: int) -> Decimal:
        return Decimal(f"{units}E-{self.dataset.decimals}")

    @property
    def has_sequences(self) -> bool:
        return self.dataset.sequences > 1 or self.request.min_sequences > 1

    def sql_values(self) -> dict[str, object]:
        """What every statement may use. Anything else is given to it where it is run."""
        request, required = self.request, RequiredEvents.of(self.request)
        max_length = min(self.max_length or _NEVER, _NEVER)
        # The baseline bound counts an event twice at most, and so does a jump to a closed episode.
        largest = (2 + request.closed) * self.dataset.gross_units
        return request.options | {
            "points": Sql(self.points),
            "amount": integer_type(largest),
            "wide_amount": integer_type(largest * (max_length if self.max_length else self.dataset.time_points)),
            "short_range": SHORT_RANGE,
            "never": _NEVER,
            "event_count": max(self.event_count, 1),
            "has_losses": self.dataset.has_losses,
            "has_sequences": self.has_sequences,
            "is_tuned": self.is_tuned,
            "takes_best_fit": self.rule.takes_best_fit,
            "serial_only": request.shape == "serial",
            "least_support": self.least_support,
            "limits_length": self.max_length is not None,
            "max_length": max_length,
            "requires_events": bool(request.required_events),
            "contains": required.anywhere,
            "required": required.all,
            "required_last": required.in_last_step,
            "more_of_ends": _columns(
                sequence=self.has_sequences,
                peak=self.max_length,
                missing=request.required_events,
                earlier_steps=request.closed,
                best_utility=self.looks_back,
                first_point=self.looks_back,
                **dict.fromkeys(("skip", "reach"), self.rule.limits_steps),
            ),
            "more_of_rest": _columns(
                meets=request.required_events,
                ahead=request.required_events,
                overlap=not self.is_tuned,
                **dict.fromkeys(("next_skip", "next_stop", "point_rest", "later_rest"), self.rule.limits_steps),
            ),
        }

    def bind(self, sql: Executor) -> Executor:
        """The executor that fills in this plan's constants."""
        return sql.sharing(**self.sql_values())

    def define_keys(self, sql: Executor) -> None:
        """Once the number of events is known."""
        self.bind(sql).rows("mine/walk/keys:macros")


@dataclass(frozen=True)
class RequiredEvents:
    """As bit masks. Bit 0 stands for the event of --ends-with, and bit n for the nth that is required anywhere."""

    anywhere: list[str]
    in_last_step: int

    @classmethod
    def of(cls, request: MineRequest) -> "RequiredEvents":
        anywhere = [name for name in request.required_events if name != request.ends_with]
        return cls(anywhere, in_last_step=int(request.ends_with is not None))

    @property
    def all(self) -> int:
        return self.in_last_step + sum(1 << bit for bit in range(1, len(self.anywhere) + 1))


def _columns(**is_needed: object) -> Sql:
    """To go at the end of a list of columns."""
    return Sql("".join(f", {column}" for column, needed in is_needed.items() if needed))


def set_up(sql: Executor, plan: Plan) -> None:
    """Ready a private DuckDB for searching."""
    sql.plan_as_written()
    sql.create("offsets", "mine/walk/slots:offsets", short_range=SHORT_RANGE)
    data = plan.dataset
    # A node has one end at a time point at most, and no bound counts an event more than three times.
    sql.rows("mine/walk/sums:macros", sums_are_small=3 * data.gross_units * data.time_points < EXACT_IN_FLOATING_POINT)
    sql.rows("mine/options/losses:macros", has_losses=plan.dataset.has_losses)
    if plan.request.required_events:
        sql.rows("mine/options/required_events:macros")
