"""Where a top-k search starts, so that pruning works before its own threshold has risen.

A search from any threshold is exact if it finds k episodes. A seed is a utility that k different episodes which
pass the filters are known to reach, so a search from it always does. A guess is higher and cheaper, but may fail.
"""

import contextlib
import heapq
import time
from collections.abc import Callable, Iterator
from dataclasses import replace

from umepi_db.mining import prepare
from umepi_db.mining.plan import Plan
from umepi_db.mining.pruning.length import MOST_LARGEST
from umepi_db.mining.search import Search
from umepi_db.mining.walk.found import FoundEpisodes, TooManyTies
from umepi_db.mining.walk.stack import Stack
from umepi_db.runtime.executor import Executor, Row

PILOT_EVENTS = 8
PILOT_PERCENT = 12
PILOT_LENGTH = 3
# A pilot on a few events that repeat can be as endless as the search. It keeps what it has after this long.
_PILOT_SECONDS = 2.0
_LONG_EPISODE = 6
_HEAVY_WINDOWS = 20
_MOST_SUBSETS = 1_000_000

# From this many time points on, the pilot search is run on a sample first.
SAMPLE_FROM = 16_000
SAMPLE_STRIDE = 10
SAMPLE_BLOCK = 200
# Only episodes this frequent in the sample say much about the whole.
SAMPLE_SUPPORT = 20
GUESS_PERCENT = 85

Tick = Callable[[float], None]


class _PilotIsOver(Exception):
    pass


def starting_thresholds(work: Executor, plan: Plan, k: int, known_seed: int | None, tick: Tick) -> Iterator[int]:
    """Guesses, highest first, and then a seed."""
    sql = plan.bind(work)
    seed = plan.threshold if known_seed is None else known_seed
    if all(each.prunes for each in plan.filters):
        seed = max([seed, *(int(utility) for (utility,) in sql.rows("mine/top_k:kth_best_event", k=k))])
    guesses = []
    # With losses, a window's episode may lose more elsewhere.
    if not plan.filters and not plan.dataset.has_losses and k <= _MOST_SUBSETS:
        seed = _from_subsets(_heavy_windows(sql, plan, k), k, seed)
    elif plan.least_support == 1 and (plan.max_length or _LONG_EPISODE) >= _LONG_EPISODE:
        # A window's subsets give no seed then, yet a search that starts far below them would drown in them.
        for utility, _ in _heavy_windows(sql, plan, k)[:1]:
            guesses = [utility - utility // part for part in (200, 50, 20, 10, 5, 2)]
    is_large = plan.dataset.time_points >= SAMPLE_FROM
    if known_seed is None:
        least = PILOT_EVENTS + len(plan.request.required_events)
        sql.create("pilot_events", "mine/top_k:pilot_events", least=least, most=6 * least, percent=PILOT_PERCENT)
        if is_large:
            guesses.append(_from_a_sample(work, plan, k, seed, tick))
        else:
            seed = _from_short_episodes(work, plan, k, seed, tick)
    yield from sorted({guess for guess in guesses if guess > seed}, reverse=True)
    yield _from_short_episodes(work, plan, k, seed, tick) if is_large and known_seed is None else seed


def _heavy_windows(sql: Executor, plan: Plan, k: int) -> list[Row]:
    """Those with enough events for k subsets. One huge sale alone says nothing about rank k."""
    prepare.weigh_windows(sql)
    is_short = plan.max_length is not None and plan.max_length <= MOST_LARGEST
    values = {"count": _HEAVY_WINDOWS, "least_events": k.bit_length(), "k": min(k, _MOST_SUBSETS)}
    return sql.rows("mine/top_k:heavy_windows", limits_length=is_short, **values)


def _from_subsets(heavy_windows: list[Row], k: int, seed: int) -> int:
    """Any choice of a window's events that empties no time point is an episode with a minimal occurrence there."""
    for utility, optional in heavy_windows:
        if utility > seed and (loss := kth_smallest_subset_sum(optional, k)) is not None:
            seed = max(seed, utility - loss)
    return seed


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
    request = plan.request
    support, sequences = request.min_support // SAMPLE_STRIDE, request.min_sequences // SAMPLE_STRIDE
    request = replace(request, min_support=max(SAMPLE_SUPPORT, support), min_sequences=max(1, sequences), closed=False)
    work.create("sample_points", "mine/top_k:sample_points", block=SAMPLE_BLOCK, stride=SAMPLE_STRIDE)
    in_sample = _pilot(work, replace(plan, request=request, points="sample_points"), k, seed // SAMPLE_STRIDE, tick)
    return in_sample * SAMPLE_STRIDE * GUESS_PERCENT // 100


def _pilot(work: Executor, plan: Plan, k: int, threshold: int, tick: Tick) -> int:
    """A utility at rank k among episodes of the most valuable events. It does not depend on the other events."""

    def tick_until_over(share_done: float) -> None:
        tick(share_done)
        if time.monotonic() > over:
            raise _PilotIsOver

    plan = prepare.build_events(
        work, replace(plan, request=replace(plan.request, bound="auto")), threshold, "pilot_events"
    )
    found, over = FoundEpisodes(work, threshold, k, max_episodes=k), time.monotonic() + _PILOT_SECONDS
    with contextlib.suppress(TooManyTies, _PilotIsOver):  # its threshold holds all the same
        Stack(plan.bind(work), Search(plan, found)).search_all(plan.cores, tick_until_over)
    return found.cutoff[0]
