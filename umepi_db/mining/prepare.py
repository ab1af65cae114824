"""From a dataset's snapshot to the pruned event table: the paper's first scan."""

from dataclasses import replace

from umepi_db.mining.plan import Plan
from umepi_db.mining.pruning import closed
from umepi_db.mining.pruning.globally import prune_globally
from umepi_db.mining.walk.tables import EVENTS, Tables
from umepi_db.mining.windows import Weighed
from umepi_db.runtime.executor import Executor
from umepi_db.runtime.templates import Sql
from umepi_db.store import snapshot
from umepi_db.store.numbered_points import clock_values, number_points

# With more event types than this, their number is no limit on the length that would pay for its statements.
_FEW_EVENT_TYPES = 32


def scan(work: Executor, plan: Plan) -> Plan:
    """Builds `points` and `allowed_events`, which hold for any threshold and length."""
    request = plan.request
    first_time, last_time = work.row("store/snapshot:span")
    # No window need be longer than the longest episode that the rule allows.
    rule = replace(plan.rule, mtd=0 if request.shape == "simultaneous" else plan.rule.longest(request.max_length))
    sql = work.sharing(**clock_values(plan.dataset, rule, first_time, last_time, plan.dataset.sequences))
    barred = sql.query("mine/options/step_rules:barred", without=rule.without)
    number_points(sql, Sql("points"), sql.query("store/numbered_points:by_sequence"), rule, barred)
    if request.shape == "simultaneous" and plan.dataset.ordering:
        work.rows("mine/prepare/windows:of_one_point")
    event_types = plan.bind(work).create("allowed_events", "mine/prepare/event_types:allowed")
    limits = [plan.max_length]
    if request.shape == "serial":  # one event a step, so no more events than a window has time points
        limits += work.row("mine/prepare/windows:widest")
    if request.no_repeat and event_types <= _FEW_EVENT_TYPES:
        limits.append(event_types)
    return replace(plan, max_length=min(filter(None, limits), default=None))


def weigh(tables: Tables, plan: Plan, event_types: str = "allowed_events") -> Weighed:
    plan.cores.fit(tables.sql, plan.source_rows)
    tables.expect(plan.source_rows)
    return Weighed.of(tables, Sql(event_types))


def build_events(tables: Tables, plan: Plan, weighed: Weighed, threshold: int) -> tuple[Plan, Weighed]:
    """Builds `events` from some event types, less those that cannot reach the threshold."""
    plan.cores.fit(tables.sql, plan.source_rows)
    if plan.is_tuned:
        weighed = prune_globally(tables, weighed, threshold)
    else:
        weighed = replace(weighed, event_types=tables.create("prepare/event_types:weighed_by_ewu", **vars(weighed)))
    event_count = tables.sql.create("event_order", "mine/prepare/event_types:order", event_types=weighed.event_types)
    if plan.request.closed:
        closed.prepare(tables.sql)
    plan = replace(plan, event_count=event_count)
    plan.define_keys(tables.sql)
    place_type = snapshot.integer_type((plan.dataset.time_points + 1) * (event_count + 1))
    rows = plan.bind(tables.sql).create(
        EVENTS,
        "mine/prepare/events",
        windows=weighed.windows,
        place_type=place_type,
        time_points=plan.dataset.time_points,
    )
    if plan.rule.limits_steps:
        plan.bind(tables.sql).create(EVENTS, "mine/options/step_rules:events", windows=weighed.windows)
    return replace(plan, event_rows=rows), weighed
