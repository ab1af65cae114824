"""From a dataset's snapshot to the pruned event table: the paper's first scan."""

from dataclasses import replace

from umepi_db.mining.plan import Plan
from umepi_db.mining.pruning import closed
from umepi_db.mining.pruning.globally import prune_globally
from umepi_db.runtime.executor import Executor
from umepi_db.store import snapshot

# With more event types than this, their number is no limit on the length that would pay for its statements.
_FEW_EVENT_TYPES = 32


def scan(work: Executor, plan: Plan) -> Plan:
    """Builds `points` and `allowed_events`, which hold for any threshold and length."""
    request = plan.request
    snapshot.number_points(work, plan.dataset, 0 if request.shape == "simultaneous" else plan.mtd)
    event_types = plan.bind(work).create("allowed_events", "mine/prepare/event_types:allowed")
    limits = [plan.max_length]
    if request.shape == "serial":  # one event a step, so no more events than a window has time points
        limits += work.row("mine/prepare/windows:widest")
    if request.no_repeat and event_types <= _FEW_EVENT_TYPES:
        limits.append(event_types)
    return replace(plan, max_length=min(filter(None, limits), default=None))


def weigh_windows(sql: Executor, event_types: str = "allowed_events") -> None:
    """Builds `windows` over some event types, which become the `promising_events`."""
    sql.execute("copy", f"CREATE OR REPLACE TABLE promising_events AS FROM {event_types}")
    sql.create("windows", "mine/prepare/windows:weigh")


def build_events(work: Executor, plan: Plan, threshold: int, event_types: str = "allowed_events") -> Plan:
    """Builds `events` from some event types, less those that cannot reach the threshold."""
    sql = plan.bind(work)
    plan.cores.fit(work, plan.source_rows)
    weigh_windows(sql, event_types)
    if plan.is_tuned:
        prune_globally(sql, threshold)
    else:
        sql.create("promising_events", "mine/prepare/event_types:weighed_by_ewu")
    event_count = sql.create("event_order", "mine/prepare/event_types:order")
    if plan.request.closed:
        closed.prepare(sql)
    plan = replace(plan, event_count=event_count)
    place_type = snapshot.integer_type((plan.dataset.time_points + 1) * 2 * max(event_count, 1))
    return replace(plan, event_rows=plan.bind(work).create("events", "mine/prepare/events", place_type=place_type))
