"""A first threshold for top-k, so that pruning works from the start.

Each seed is a utility that k different episodes which pass the filters are known to reach. So none can be above the
utility at rank k, and the search that starts from the highest is still exact.
"""

import heapq
from collections.abc import Callable
from dataclasses import replace

from umepi_db._executor import Executor
from umepi_db.mining import prepare
from umepi_db.mining.found import Found
from umepi_db.mining.plan import Plan
from umepi_db.mining.search import Search
from umepi_db.mining.stack import Stack

PILOT_EVENTS = 8
PILOT_LENGTH = 3
_MOST_SUBSETS = 1_000_000


def seed_threshold(work: Executor, plan: Plan, k: int, tick: Callable[[float], None]) -> int:
    sql, request = plan.bind(work), plan.request
    threshold = plan.threshold
    prepare.start_from_all_events(sql)
    if not request.required_events and request.min_length == 1:
        threshold = max([threshold, *(int(utility) for (utility,) in sql.rows("prepare/kth_best_event", k=k))])
        if request.min_support == 1 and plan.max_length is None and k <= _MOST_SUBSETS:
            threshold = max(threshold, _from_heaviest_window(sql, k))
    return _from_short_episodes(work, plan, k, threshold, tick)


def _from_heaviest_window(sql: Executor, k: int) -> int:
    """Any choice of a window's events that empties no time point is an episode with a minimal occurrence there."""
    sql.create("windows", "prepare/windows")
    total, optional = sql.row("prepare/heaviest_window", k=k)
    loss = kth_smallest_subset_sum([int(utility) for utility in optional or []], k)
    return 0 if total is None or loss is None else int(total - loss)


def kth_smallest_subset_sum(ascending: list[int], k: int) -> int | None:
    if len(ascending) < (k - 1).bit_length():
        return None
    total = 0
    heap = [(value, 0) for value in ascending[:1]]  # a subset's sum, and the index of its largest member
    for _ in range(k - 1):
        total, last = heapq.heappop(heap)
        if last + 1 < len(ascending):
            heapq.heappush(heap, (total + ascending[last + 1], last + 1))
            heapq.heappush(heap, (total + ascending[last + 1] - ascending[last], last + 1))
    return total


def _from_short_episodes(work: Executor, plan: Plan, k: int, threshold: int, tick: Callable[[float], None]) -> int:
    """A small search of its own. An episode's utility does not depend on which other events are in the data."""
    request = plan.request
    length = max(PILOT_LENGTH, len(request.required_events) + 1)
    if request.min_length > length:
        return threshold
    pilot = replace(plan, max_length=min(length, plan.max_length or length), request=replace(request, bound="auto"))
    sql = pilot.bind(work)
    sql.create("promising_events", "prepare/pilot_events", count=PILOT_EVENTS + len(request.required_events))
    pilot = prepare.build_events(sql, pilot, threshold)
    sql = pilot.bind(work)
    found = Found(sql, threshold, k, max_episodes=k)
    Stack(sql, Search(pilot, found)).search_all(tick)
    return found.cutoff[0]
