"""Where a top-k search starts, so that pruning works before its own threshold has risen.

A search from any threshold is exact if it finds k episodes. A seed is a utility that k different episodes which
pass the filters are known to reach, so a search from it always does. A guess is higher and cheaper, but may fail.
"""

import heapq
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

from umepi_db.mining import prepare
from umepi_db.mining.deadlines import Deadlines
from umepi_db.mining.plan import Plan
from umepi_db.mining.pruning.length import MOST_LARGEST
from umepi_db.mining.search import Search
from umepi_db.mining.walk.found import FoundEpisodes, TooManyTies
from umepi_db.mining.walk.stack import Stack
from umepi_db.mining.walk.tables import Tables
from umepi_db.mining.windows import Weighed
from umepi_db.runs.budgets import BudgetExceeded
from umepi_db.runtime.executor import Row

PILOT_EVENTS = 8
PILOT_PERCENT = 12
PILOT_LENGTH = 3
# A pilot on a few events that repeat can be as endless as the search. It keeps what it has after this long.
PILOT_SECONDS = 2.0
_PILOT = "pilot"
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


@dataclass(frozen=True)
class TopKStart:
    tables: Tables
    plan: Plan
    k: int
    deadlines: Deadlines
    tick: Callable[[], None]

    def thresholds(self, weighed: Weighed, known_seed: int | None) -> Iterator[int]:
        """Guesses, highest first, and then a seed."""
        sql, plan, k = self.tables.sql, self.plan, self.k
        seed = plan.threshold if known_seed is None else known_seed
        if all(each.prunes for each in plan.filters):
            seed = max([seed, *(int(utility) for (utility,) in sql.rows("mine/prepare/top_k:kth_best_event", k=k))])
        guesses = []
        # With losses, a window's episode may lose more elsewhere.
        if plan.takes_any_choice and not plan.dataset.has_losses and k <= _MOST_SUBSETS:
            seed = _from_subsets(self._heavy_windows(weighed), k, seed)
        elif plan.least_support == 1 and (plan.max_length or _LONG_EPISODE) >= _LONG_EPISODE:
            # A window's subsets give no seed then, yet a search that starts far below them would drown in them.
            for utility, _ in self._heavy_windows(weighed)[:1]:
                guesses = [utility - utility // part for part in (200, 50, 20, 10, 5, 2)]
        is_large = plan.dataset.time_points >= SAMPLE_FROM
        if known_seed is None:
            least = PILOT_EVENTS + len(plan.request.required_events)
            sizes = {"least": least, "most": 6 * least, "percent": PILOT_PERCENT}
            sql.create("pilot_events", "mine/prepare/top_k:pilot_events", **sizes)
            if is_large:
                guesses.append(self._from_a_sample(seed))
            else:
                seed = self._from_short_episodes(seed)
        yield from sorted({guess for guess in guesses if guess > seed}, reverse=True)
        yield self._from_short_episodes(seed) if is_large and known_seed is None else seed

    def _heavy_windows(self, weighed: Weighed) -> list[Row]:
        """Those with enough events for k subsets. One huge sale alone says nothing about rank k."""
        return self.tables.sql.rows(
            "mine/prepare/top_k:heavy_windows",
            windows=weighed.windows,
            count=_HEAVY_WINDOWS,
            least_events=self.k.bit_length(),
            k=min(self.k, _MOST_SUBSETS),
            is_short=self.plan.max_length is not None and self.plan.max_length <= MOST_LARGEST,
        )

    def _from_short_episodes(self, seed: int) -> int:
        plan = self.plan
        length = max(PILOT_LENGTH, len(plan.request.required_events) + 1)
        if plan.request.min_length > length:
            return seed
        return self._pilot(replace(plan, max_length=min(length, plan.max_length or length)), seed)

    def _from_a_sample(self, seed: int) -> int:
        request = self.plan.request
        support, sequences = request.min_support // SAMPLE_STRIDE, request.min_sequences // SAMPLE_STRIDE
        request = replace(
            request, min_support=max(SAMPLE_SUPPORT, support), min_sequences=max(1, sequences), closed=False
        )
        self.tables.sql.create(
            "sample_points", "mine/prepare/top_k:sample_points", block=SAMPLE_BLOCK, stride=SAMPLE_STRIDE
        )
        in_sample = self._pilot(replace(self.plan, request=request, points="sample_points"), seed // SAMPLE_STRIDE)
        return in_sample * SAMPLE_STRIDE * GUESS_PERCENT // 100

    def _pilot(self, plan: Plan, threshold: int) -> int:
        """A utility at rank k among episodes of the most valuable events. It does not depend on the other events."""
        plan = replace(plan, request=replace(plan.request, bound="auto"))
        tables = replace(self.tables, sql=plan.bind(self.tables.sql))
        plan, _ = prepare.build_events(tables, plan, prepare.weigh(tables, plan, "pilot_events"), threshold)
        found = FoundEpisodes(tables.sql, threshold, self.k, max_episodes=self.k)
        try:
            with self.deadlines.within(PILOT_SECONDS, _PILOT):
                Stack(plan.bind(tables.sql), Search(plan, found)).search_all(plan.cores, lambda _: self.tick())
        except BudgetExceeded as budget:  # if it was the pilot's own, its threshold holds all the same
            if budget.args != (_PILOT,) and not isinstance(budget, TooManyTies):
                raise
        return found.cutoff[0]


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
