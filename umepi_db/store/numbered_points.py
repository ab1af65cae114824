"""Numbers the time points of some data, and works out which may follow which. The miner and the tracer start here."""

from umepi_db.core.occurrence_rule import OccurrenceRule
from umepi_db.runtime.executor import Executor
from umepi_db.runtime.templates import Sql
from umepi_db.store.datasets import Dataset
from umepi_db.store.snapshot import integer_type


def clock_values(
    data: Dataset, rule: OccurrenceRule, first_time: int, last_time: int, sequences: int
) -> dict[str, object]:
    """What the statements in sql/store/numbered_points.sql need to know of the data and the rule."""
    span = last_time - first_time
    reach = min(rule.mtd, span)
    stride = span + reach + 1
    return {
        "reach": reach,
        "first_time": first_time,
        "sequence_stride": stride,
        "clock": integer_type(max((sequences + 2) * stride, abs(first_time), abs(last_time))),
        "duration": integer_type(max(span, rule.max_gap or 0)),
        "has_ties": bool(data.ordering),
        "limits_steps": rule.limits_steps,
        "soonest": min(rule.min_gap or 0, reach + 1),
        "latest": None if rule.max_gap is None else min(rule.max_gap, reach),
        "max_gap": rule.max_gap,
        "adjacent": rule.adjacent,
        "has_barriers": rule.adjacent or bool(rule.without),
    }


def number_points(sql: Executor, table: Sql, points: Sql, rule: OccurrenceRule, barred: Sql) -> int:
    """Fills the table, and returns its rows. `sql` shares the `clock_values`."""
    rows = sql.create(table, "store/numbered_points:in_order", points=points)
    if rule.limits_steps:
        sql.create(table, "store/numbered_points:with_step_rules", points=table, barred=barred)
    return rows
