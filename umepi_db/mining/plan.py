"""A request resolved against a dataset: the constants that every statement of the search shares."""

import math
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

from umepi_db.core.errors import InputError
from umepi_db.core.options import Filtering, Group
from umepi_db.core.wording import amount
from umepi_db.mining.request import MineRequest
from umepi_db.mining.walk.cores import Cores
from umepi_db.runtime.executor import Executor
from umepi_db.runtime.templates import Sql, render
from umepi_db.store.datasets import Dataset
from umepi_db.store.snapshot import integer_type

# A slot or point number after every real one.
_NEVER = 2**31 - 1

SHORT_RANGE = 32


@dataclass(frozen=True)
class Plan:
    """Utilities here are whole numbers of the dataset's smallest unit, so every comparison is exact."""

    request: MineRequest
    dataset: Dataset
    mtd: int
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
                f"--min-util is a share of the net total, which in {self.dataset.dataset!r} is "
                f"{amount(self.dataset.total_utility)}. Use --min-util-abs for an amount, or --top-k."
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

    def sql_values(self) -> dict[str, object]:
        request = self.request
        anywhere = [name for name in request.required_events if name != request.ends_with]
        required_last = int(request.ends_with is not None)
        max_length = min(self.max_length or _NEVER, _NEVER)
        # The baseline bound counts an event twice at most, and so does a jump to a closed episode.
        largest = (2 + request.closed) * self.dataset.gross_units
        return request.options | {
            "points": Sql(self.points),
            "amount": integer_type(largest),
            "wide_amount": integer_type(largest * (max_length if self.max_length else self.dataset.time_points)),
            "short_range": SHORT_RANGE,
            "never": _NEVER,
            "keys_per_node": 2 * max(self.event_count, 1),
            "has_losses": self.dataset.has_losses,
            "has_sequences": self.dataset.sequences > 1 or request.min_sequences > 1,
            "is_tuned": self.is_tuned,
            # 'auto' is EWU_opt' over a pruned rest.
            "ewu": render("mine/ewu:" + ("opt_prime" if self.is_tuned else request.bound.replace("-", "_"))),
            "best_fit": request.occurrence_utility == "max",
            "serial_only": request.shape == "serial",
            "least_support": self.least_support,
            "limits_length": self.max_length is not None,
            "max_length": max_length,
            "contains": anywhere,
            "requires_events": bool(request.required_events),
            # Bit 0 is the event required in the last step; bit n is the nth required anywhere.
            "required": (1 << len(anywhere) + 1) - 2 + required_last,
            "required_last": required_last,
        }

    def bind(self, sql: Executor) -> Executor:
        """The executor that fills in this plan's constants."""
        return sql.sharing(**self.sql_values())


def set_up(sql: Executor) -> None:
    """Ready a private DuckDB for searching."""
    sql.plan_as_written()
    sql.create("offsets", "mine/walk/slots:offsets", short_range=SHORT_RANGE)
