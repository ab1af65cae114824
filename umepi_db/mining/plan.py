"""A request resolved against a dataset: the constants that every statement of the search shares."""

import math
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

from umepi_db._executor import Executor, Sql
from umepi_db.mining.request import Request
from umepi_db.store.datasets import Dataset

# A point number after every real one.
_NEVER = 2**31 - 1

# Without these, joins keep the sides that the SQL gives them (DuckDB cannot tell how many rows an unnest yields),
# and the many small statements of a search are planned faster.
_UNWANTED_OPTIMIZERS = "join_order,build_side_probe_side,compressed_materialization"


@dataclass(frozen=True)
class Plan:
    """Utilities here are whole numbers of the dataset's smallest unit, so every comparison is exact."""

    request: Request
    dataset: Dataset
    mtd: int
    max_length: int | None
    event_count: int = 0
    event_rows: int = 0

    @property
    def total_units(self) -> int:
        return int(Fraction(self.dataset.total_utility) * 10**self.dataset.decimals)

    @property
    def min_utility(self) -> Fraction:
        """The threshold that was asked for, in the data's own units."""
        if self.request.min_util is not None:
            return self.request.min_util * Fraction(self.dataset.total_utility)
        return self.request.min_util_abs or Fraction(0)

    @property
    def threshold(self) -> int:
        scale: int = 10**self.dataset.decimals
        return math.ceil(self.min_utility * scale)

    @property
    def is_tuned(self) -> bool:
        """Global and local pruning are ours. The paper's bounds run without them."""
        return self.request.bound == "auto"

    def in_data_units(self, units: int) -> Decimal:
        return Decimal(f"{units}E-{self.dataset.decimals}")

    def sql_values(self) -> dict[str, object]:
        request = self.request
        anywhere = [name for name in request.required_events if name != request.ends_with]
        required_last = int(request.ends_with is not None)
        amount = integer_type(2 * self.total_units)  # the baseline bound counts an event at most twice
        return {
            "amount": amount,
            # Parquet, which carries tables from one DuckDB to another, would round a HUGEINT.
            "portable_amount": Sql(amount.replace("HUGEINT", "DECIMAL(38, 0)")),
            "wide_amount": integer_type(2 * self.total_units * (self.max_length or 1)),
            "never": _NEVER,
            "event_count": max(self.event_count, 1),
            "is_tuned": self.is_tuned,
            # 'auto' is EWU_opt' over a pruned rest.
            "ewu": Sql("ewu_opt_prime" if self.is_tuned else "ewu_" + request.bound.replace("-", "_")),
            "order": request.order,
            "best_fit": request.occurrence_utility == "max",
            "best_first": request.top_k is not None,
            "serial_only": request.shape == "serial",
            "has_filters": bool(
                request.required_events or self.max_length or request.min_length > 1 or request.min_support > 1
            ),
            "min_support": request.min_support,
            "min_length": request.min_length,
            "limits_length": self.max_length is not None,
            "max_length": self.max_length or _NEVER,
            "exclude": request.exclude,
            "contains": anywhere,
            "starts_with": request.starts_with,
            "ends_with": request.ends_with,
            "has_first_event": request.starts_with is not None,
            "requires_events": bool(request.required_events),
            # Bit 0 is the event required in the last step; bit n is the nth required anywhere.
            "required": (1 << len(anywhere) + 1) - 2 + required_last,
            "required_last": required_last,
        }

    def bind(self, sql: Executor) -> Executor:
        """Set a DuckDB up for this plan. Returns the executor that fills in its constants."""
        sql = sql.sharing(**self.sql_values())
        sql.connection.execute(f"SET disabled_optimizers = '{_UNWANTED_OPTIMIZERS}'")
        sql.rows("mine/bounds")
        return sql


def integer_type(largest: int) -> Sql:
    """The narrowest type that holds a number. Narrow rows are cheaper to sort and to store."""
    return Sql("INTEGER" if largest < 2**31 else "BIGINT" if largest < 2**63 else "HUGEINT")
