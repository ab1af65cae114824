"""From a stored dataset to the pruned event table: the paper's first scan, and global pruning."""

import itertools
from dataclasses import replace

from umepi_db.mining.plan import Plan
from umepi_db.runtime.executor import Executor
from umepi_db.store import snapshot

# Dropping events makes windows lighter, which drops more events. A round that drops less than this is not used.
_WORTHWHILE_ROUND = 0.1


def number_points(work: Executor, plan: Plan) -> Plan:
    snapshot.number_points(work, plan.dataset, 0 if plan.request.shape == "simultaneous" else plan.mtd)
    if plan.request.shape == "serial":  # one event a step, so no more events than a window has time points
        (widest,) = work.row("prepare/widest_window")
        return replace(plan, max_length=min(widest, plan.max_length or widest))
    return plan


def start_from_all_events(sql: Executor) -> None:
    sql.create("promising_events", "prepare/event_types")


def build_events(sql: Executor, plan: Plan, threshold: int) -> Plan:
    """Build `events` from the event types in `promising_events`, less those that cannot reach the threshold."""
    sql.create("windows", "prepare/windows")
    if plan.is_tuned:
        _prune_globally(sql, threshold)
    else:
        sql.create("promising_events", "prepare/weigh_by_ewu")
    event_count = sql.create("event_order", "prepare/event_order")
    return replace(plan, event_count=event_count, event_rows=sql.create("events", "prepare/events"))


def _prune_globally(sql: Executor, threshold: int) -> None:
    for round_number in itertools.count():
        sql.create("still_promising", "prepare/prune_globally", threshold=threshold)
        rows_before, rows = sql.row("prepare/event_rows")
        is_worthwhile = rows < rows_before * (1 - _WORTHWHILE_ROUND)
        if is_worthwhile or round_number == 0:  # the first round gives the events their weights
            sql.connection.execute(
                "DROP TABLE promising_events; ALTER TABLE still_promising RENAME TO promising_events"
            )
            if rows < rows_before:
                sql.create("windows", "prepare/windows")
        if not is_worthwhile:
            return
