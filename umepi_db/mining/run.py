"""One run from start to finish: read the dataset, search it with the store closed, publish the result."""

import math
from collections.abc import Callable
from decimal import Decimal
from typing import Any, Protocol

from umepi_db.core.episode_text import NEEDS_QUOTES
from umepi_db.core.request import Request
from umepi_db.mining import advice, prepare
from umepi_db.mining.budgets import BudgetExceeded, deadline
from umepi_db.mining.found import Found
from umepi_db.mining.lifecycle import Observer, Outcome, conduct
from umepi_db.mining.plan import Plan, set_up
from umepi_db.mining.search import Search
from umepi_db.mining.stack import Stack
from umepi_db.mining.top_k import starting_thresholds
from umepi_db.runtime.executor import Executor
from umepi_db.runtime.workspace import Workspace
from umepi_db.store.base import Store
from umepi_db.store.datasets import Dataset


class Searcher(Protocol):
    """Searches `events` to the end, adds to `found`, and calls `tick` often with the share that is done."""

    def __call__(self, work: Workspace, plan: Plan, found: Found, tick: Callable[[float], None]) -> None: ...


def search_here(work: Workspace, plan: Plan, found: Found, tick: Callable[[float], None]) -> None:
    Stack(plan.bind(work), Search(plan, found)).search_all(tick)


def mine(store: Store, dataset: str | None, request: Request, searcher: Searcher, observer: Observer) -> dict[str, Any]:
    def job(work: Workspace, data: Dataset, mtd: int) -> Outcome:
        plan = Plan(request, data, mtd, request.max_length)
        found = Found(work, plan.threshold, request.top_k, request.max_episodes)
        try:
            with deadline(request.timeout, work.connection) as check_time:
                plan = _search(work, plan, found, searcher, observer, check_time)
        except BudgetExceeded as budget:
            (flag,) = budget.args
            return Outcome(_record(plan, found) | {"episodes": 0}, flag, advice.after_stop(plan, found, flag))
        episodes = _rank_episodes(work, plan)
        if not episodes:
            observer.warn(advice.after_nothing_found(plan))
        return Outcome(_record(plan, found) | {"episodes": episodes})

    return conduct(store, dataset, request, observer, job)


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
    return {
        "candidates": found.candidates,
        "threshold": plan.in_data_units(found.cutoff[0]) if found.cutoff[1] else threshold,
        "min_util_abs": None if request.min_util_abs is None else threshold,
    }
