"""Where a top-k search starts, so that pruning works before its own threshold has risen.

A search from any threshold is exact if it finds k episodes. A seed is a utility that k different episodes which
pass the filters are known to reach, so a search from it always does. A guess is higher and cheaper, but may fail.
"""

import contextlib
import heapq
from collections.abc import Callable, Iterator
from dataclasses import replace

from umepi_db.mining import prepare
from umepi_db.mining.found import Found, TooManyTies
from umepi_db.mining.plan import Plan
from umepi_db.mining.search import Search
from umepi_db.mining.stack import Stack
from umepi_db.runtime.executor import Executor

PILOT_EVENTS = 8
PILOT_LENGTH = 3
_LONG_EPISODE = 6
_MOST_SUBSETS = 1_000_000

# From this many time points on, the pilot search is run on a sample first.
SAMPLE_FROM = 16_000
SAMPLE_STRIDE = 10
SAMPLE_BLOCK = 200
# Only episodes this frequent in the sample say much about the whole.
SAMPLE_SUPPORT = 20
GUESS_PERCENT = 85

Tick = Callable[[float], None]


def starting_thresholds(work: Executor, plan: Plan, k: int, tick: Tick) -> Iterator[int]:
    """Guesses, highest first, and then a seed."""
    sql, request = plan.bind(work), plan.request
    seed = plan.threshold
    prepare.start_from_all_events(sql)
    if not request.required_events and request.min_length == 1:
        seed = max([seed, *(int(utility) for (utility,) in sql.rows("prepare/kth_best_event", k=k))])
        if request.min_support == 1 and plan.max_length is None and k <= _MOST_SUBSETS:
            seed = max(seed, _from_heaviest_window(sql, k))
    guesses = _below_heaviest_window(sql, plan)
    sql.create("pilot_events", "prepare/pilot_events", count=PILOT_EVENTS + len(request.required_events))
    is_large = plan.dataset.time_points >= SAMPLE_FROM
    if is_large:
        guesses.append(_from_a_sample(work, plan, k, seed, tick))
    else:
        seed = _from_short_episodes(work, plan, k, seed, tick)
    yield from sorted({guess for guess in guesses if guess > seed}, reverse=True)
    yield _from_short_episodes(work, plan, k, seed, tick) if is_large else seed


def _below_heaviest_window(sql: Executor, plan: Plan) -> list[int]:
    """Under filters, a window's subsets give no seed, yet a search that starts far below them would drown in them."""
    if not plan.has_filters or plan.request.min_support > 1 or (plan.max_length or _LONG_EPISODE) < _LONG_EPISODE:
        return []
    sql.create("windows", "prepare/windows")
    (utility,) = sql.row("prepare/best_window")
    return [utility - utility // part for part in (200, 50, 20, 10, 5, 2)]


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


def _from_short_episodes(work: Executor, plan: Plan, k: int, seed: int, tick: Tick) -> int:
    length = max(PILOT_LENGTH, len(plan.request.required_events) + 1)
    if plan.request.min_length > length:
        return seed
    return _pilot(work, replace(plan, max_length=min(length, plan.max_length or length)), k, seed, tick)


def _from_a_sample(work: Executor, plan: Plan, k: int, seed: int, tick: Tick) -> int:
    support = max(SAMPLE_SUPPORT, plan.request.min_support // SAMPLE_STRIDE)
    pilot = replace(plan, request=replace(plan.request, min_support=support))
    work.connection.execute("ALTER TABLE points RENAME TO all_points")
    work.create("points", "prepare/sample_points", block=SAMPLE_BLOCK, stride=SAMPLE_STRIDE)
    in_sample = _pilot(work, pilot, k, seed // SAMPLE_STRIDE, tick)
    work.connection.execute("DROP TABLE points; ALTER TABLE all_points RENAME TO points")
    return in_sample * SAMPLE_STRIDE * GUESS_PERCENT // 100


def _pilot(work: Executor, plan: Plan, k: int, threshold: int, tick: Tick) -> int:
    """The utility at rank k among episodes of the most valuable events. It does not depend on the other events."""
    plan = replace(plan, request=replace(plan.request, bound="auto"))
    work.connection.execute("CREATE OR REPLACE TABLE promising_events AS FROM pilot_events")
    plan = prepare.build_events(plan.bind(work), plan, threshold)
    found = Found(work, threshold, k, max_episodes=k)
    with contextlib.suppress(TooManyTies):  # its threshold holds all the same
        Stack(plan.bind(work), Search(plan, found)).search_all(tick)
    return found.cutoff[0]
