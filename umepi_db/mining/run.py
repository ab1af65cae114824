"""One run from start to finish: read the dataset, search it with the store closed, publish the result."""

import math
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import UTC, datetime
from decimal import Decimal
from typing import Any, Protocol

from umepi_db._episode_text import NEEDS_QUOTES
from umepi_db._errors import LockedError, RunStoppedError
from umepi_db._executor import Executor, StageTime
from umepi_db._version import __version__
from umepi_db._workspace import Workspace, workspace
from umepi_db.mining import advice, prepare
from umepi_db.mining.deadline import deadline
from umepi_db.mining.found import BudgetExceeded, Found
from umepi_db.mining.plan import Plan, set_up
from umepi_db.mining.quantities import parse_mtd
from umepi_db.mining.request import Request
from umepi_db.mining.search import Search
from umepi_db.mining.stack import Stack
from umepi_db.mining.top_k import starting_thresholds
from umepi_db.store import runs
from umepi_db.store.base import Store
from umepi_db.store.datasets import find_dataset


class Searcher(Protocol):
    """Searches `events` to the end, adds to `found`, and calls `tick` often with the share that is done."""

    def __call__(self, work: Workspace, plan: Plan, found: Found, tick: Callable[[float], None]) -> None: ...


def search_here(work: Workspace, plan: Plan, found: Found, tick: Callable[[float], None]) -> None:
    Stack(plan.bind(work), Search(plan, found)).search_all(tick)


@dataclass
class Observer:
    """What a caller hears of a run while it goes."""

    progress: Callable[[float, int], None] | None
    on_warning: Callable[[str], None] | None
    warnings: list[str] = field(default_factory=list)
    profile: list[StageTime] = field(default_factory=list)

    def warn(self, message: str | None) -> None:
        if message:
            self.warnings.append(message)
            if self.on_warning:
                self.on_warning(message)


def mine(store: Store, dataset: str | None, request: Request, searcher: Searcher, observer: Observer) -> dict[str, Any]:
    """Returns the run's row as it was stored."""
    started_at, started = datetime.now(UTC), time.monotonic()
    with workspace(memory_limit=request.memory_limit, threads=request.threads) as work:
        with store.reading(work) as session:
            data = find_dataset(session, dataset)
            plan = Plan(request, data, parse_mtd(request.mtd, data.time_unit), request.max_length)
            store.check_writable()
            prepare.fetch(session, plan)
        found = Found(work, plan.threshold, request.top_k, request.max_episodes)
        stopped_by = None
        try:
            with deadline(request.timeout, work.connection) as check_time:
                plan = _search(work, plan, found, searcher, observer, check_time)
        except BudgetExceeded as budget:
            (stopped_by,) = budget.args
        record: dict[str, Any] = _record(plan, found) | {
            "status": f"stopped: {stopped_by}" if stopped_by else "complete",
            "episodes": 0 if stopped_by else _rank_episodes(work, plan),
            "started_at": started_at.replace(tzinfo=None),
            "seconds": time.monotonic() - started,
        }
        record["run_id"] = _publish_patiently(
            lambda: runs.publish(store, work, data, record), record["seconds"], observer
        )
        if stopped_by:
            raise RunStoppedError(advice.after_stop(plan, found, stopped_by, record["run_id"]), record["run_id"])
        if not record["episodes"]:
            observer.warn(advice.after_nothing_found(plan))
        observer.profile = work.profile.slowest_first()
    return record


def _search(
    work: Workspace, plan: Plan, found: Found, searcher: Searcher, observer: Observer, check_time: Callable[[], None]
) -> Plan:
    def tick(share_done: float) -> None:
        check_time()
        if observer.progress:
            observer.progress(min(share_done, 1.0), found.episodes)

    set_up(work)
    plan = prepare.number_points(work, plan)
    k = plan.request.top_k
    for threshold in starting_thresholds(work, plan, k, lambda _: tick(0.0)) if k else [plan.threshold]:
        found.start(work, threshold)
        sql = plan.bind(work)
        prepare.start_from_all_events(sql)
        plan = prepare.build_events(sql, plan, threshold)
        observer.warn(advice.before_search(sql, plan))
        work.drop("windows")
        tick(0.0)
        searcher(work, plan, found, tick)
        if found.episodes == k:
            break
    if observer.progress:
        observer.progress(1.0, found.episodes)
    return plan


def _publish_patiently(publish: Callable[[], int], seconds: float, observer: Observer) -> int:
    """A locked file is worth waiting for as long as it would take to search again."""
    give_up = time.monotonic() + seconds
    while True:
        try:
            return publish()
        except LockedError as locked:
            if (left := give_up - time.monotonic()) <= 0:
                raise
            observer.warn(f"{locked} The result of the search will wait another {math.ceil(left)} s.")


def _rank_episodes(work: Executor, plan: Plan) -> int:
    return plan.bind(work).create(
        "ranked_episodes",
        "mine/episodes",
        needs_quotes=NEEDS_QUOTES,
        unit=f"{plan.in_data_units(1):f}",
        limit=plan.request.top_k or plan.request.max_episodes,
    )


def _record(plan: Plan, found: Found) -> dict[str, Any]:
    request = plan.request
    # Utilities have six decimals at most, so rounding up to six admits the same episodes.
    threshold = Decimal(f"{math.ceil(plan.min_utility * 10**6)}E-6")
    return vars(request) | {
        "dataset": plan.dataset.dataset,
        "candidates": found.candidates,
        "threshold": plan.in_data_units(found.cutoff[0]) if found.cutoff[1] else threshold,
        "total_utility": plan.dataset.total_utility,
        "min_util": None if request.min_util is None else float(request.min_util),
        "min_util_abs": None if request.min_util_abs is None else threshold,
        "mtd": plan.mtd,
        "time_unit": plan.dataset.time_unit,
        "contains": list(request.contains),
        "exclude": list(request.exclude),
        "version": __version__,
    }
