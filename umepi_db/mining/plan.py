"""A request resolved against a dataset: the constants that every statement of the search shares."""

import math
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

from umepi_db.core.request import Request
from umepi_db.runtime.executor import Executor
from umepi_db.runtime.templates import Sql, render
from umepi_db.store.datasets import Dataset
from umepi_db.store.snapshot import integer_type

# A point number after every real one.
_NEVER = 2**31 - 1

_SHORT_REST = 32

# All others are turned off. Joins then keep the sides that the SQL gives them (DuckDB cannot tell how many rows an
# unnest yields), no filter is pushed into a join (which would lose its perfect hash table), and the many
# small statements of a search are planned faster.
_USEFUL_OPTIMIZERS = (
    *("expression_rewriter", "empty_result_pullup", "unused_columns", "statistics_propagation"),
    *("common_subexpressions", "column_lifetime", "join_filter_pushdown", "top_n", "cte_inlining", "deliminator"),
)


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

    @property
    def has_filters(self) -> bool:
        """Whether any filter acts inside the search. --exclude acts before it."""
        request = self.request
        return bool(request.required_events or self.max_length or request.min_length > 1 or request.min_support > 1)

    def in_data_units(self, units: int) -> Decimal:
        return Decimal(f"{units}E-{self.dataset.decimals}")

    def sql_values(self) -> dict[str, object]:
        request = self.request
        anywhere = [name for name in request.required_events if name != request.ends_with]
        required_last = int(request.ends_with is not None)
        max_length = min(self.max_length or _NEVER, _NEVER)
        amount = integer_type(2 * self.total_units)  # the baseline bound counts an event at most twice
        return {
            "amount": amount,
            # Parquet, which carries tables from one DuckDB to another, would round a HUGEINT.
            "portable_amount": Sql(amount.replace("HUGEINT", "DECIMAL(38, 0)")),
            "wide_amount": integer_type(2 * self.total_units * max_length),
            "short_rest": _SHORT_REST,
            "never": _NEVER,
            "keys_per_node": 2 * max(self.event_count, 1),
            "is_tuned": self.is_tuned,
            # 'auto' is EWU_opt' over a pruned rest.
            "ewu": render("mine/ewu/" + ("opt_prime" if self.is_tuned else request.bound.replace("-", "_"))),
            "order": request.order,
            "best_fit": request.occurrence_utility == "max",
            "serial_only": request.shape == "serial",
            "has_filters": self.has_filters,
            "min_support": request.min_support,
            "min_length": request.min_length,
            "limits_length": self.max_length is not None,
            "max_length": max_length,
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
        if self.has_filters:
            sql.rows("mine/filters")
        return sql


def set_up(sql: Executor) -> None:
    """Ready a private DuckDB for searching."""
    known = sql.connection.execute("SELECT name FROM duckdb_optimizers()").fetchall()
    unwanted = ",".join(name for (name,) in known if name not in _USEFUL_OPTIMIZERS)
    sql.tune(disabled_optimizers=unwanted)
    sql.create("offsets", "mine/offsets", short_rest=_SHORT_REST)
