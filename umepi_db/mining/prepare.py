"""From a stored dataset to the pruned event table: the paper's first scan, and global pruning."""

import itertools
from dataclasses import replace

from umepi_db._errors import InputError, did_you_mean
from umepi_db._executor import Executor
from umepi_db.mining.plan import Plan, integer_type
from umepi_db.store.base import Session

# Dropping events makes windows lighter, which drops more events. A round that drops less than this is not used.
_WORTHWHILE_ROUND = 0.1


def fetch(store: Session, plan: Plan) -> None:
    """Copy the dataset into the workspace, so that the store is free again before the search begins."""
    values = vars(plan.dataset) | plan.sql_values()
    store.fetch("source_event_types", "prepare/fetch_event_types", **values)
    check_event_names(store.work, [*plan.request.required_events, *plan.request.exclude])
    store.fetch("source_points", "prepare/fetch_points", **values)
    events = "prepare/fetch_events" if plan.dataset.loads == 1 else "prepare/fetch_appended_events"
    store.fetch("source_events", events, **values)


def check_event_names(work: Executor, names: list[str]) -> None:
    found = {name for (name,) in work.rows("prepare/event_names", names=names)} if names else set()
    for name in names:
        if name not in found:
            known = (name for (name,) in work.rows("prepare/event_names", names=None))
            raise InputError(f"The dataset has no event {name!r}.{did_you_mean(name, known)}")


def number_points(work: Executor, plan: Plan) -> Plan:
    first_time, last_time = work.row("prepare/time_span")
    span = last_time - first_time
    mtd = 0 if plan.request.shape == "simultaneous" else min(plan.mtd, span)
    stride = span + mtd + 1
    clock = integer_type(max((plan.dataset.sequences + 2) * stride, abs(first_time), abs(last_time)))
    work.create("points", "prepare/points", mtd=mtd, first_time=first_time, sequence_stride=stride, clock=clock)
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
