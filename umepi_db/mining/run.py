"""One run of `mine`: from the snapshot, through one search or several, to the ranked episodes."""

import contextlib
import math
import time
from collections.abc import Callable, Iterator
from dataclasses import replace
from decimal import Decimal
from typing import Any

from umepi_db.core.episode_text import NEEDS_QUOTES
from umepi_db.core.request import Request
from umepi_db.mining import advice, prepare, time_budget
from umepi_db.mining.budgets import BudgetExceeded, deadline
from umepi_db.mining.lifecycle import Observer, Outcome, conduct
from umepi_db.mining.obstacles import in_hindsight, obstacle
from umepi_db.mining.plan import Plan, set_up
from umepi_db.mining.search import Search
from umepi_db.mining.top_k import Tick, starting_thresholds
from umepi_db.mining.walk.cores import Cores
from umepi_db.mining.walk.found import Found, TooManyTies
from umepi_db.mining.walk.stack import Stack
from umepi_db.runtime.workspace import Workspace
from umepi_db.store.base import Store
from umepi_db.store.datasets import Dataset

# Naming an episode takes as long as this many rows of a search.
_ROWS_PER_EPISODE = 30

SearchAll = Callable[[Plan, Found, Tick], None]
"""Searches `events` to the end, adds to `found`, and calls `tick` often with the share that is done."""
Searcher = Callable[[Workspace], contextlib.AbstractContextManager[SearchAll]]
"""Where the searches of one run take place."""


@contextlib.contextmanager
def search_here(work: Workspace) -> Iterator[SearchAll]:
    yield lambda plan, found, tick: Stack(plan.bind(work), Search(plan, found)).search_all(plan.cores, tick)


def mine(store: Store, dataset: str | None, request: Request, searcher: Searcher, observer: Observer) -> dict[str, Any]:
    started = time.monotonic()

    def job(work: Workspace, data: Dataset, mtd: int) -> Outcome:
        (source_rows,) = work.row("store/snapshot:size")
        plan = Plan(request, data, mtd, request.max_length, Cores.of(work), source_rows)
        plan.cores.fit(work, source_rows)
        with searcher(work) as search_all:
            return _Mining(work, plan, search_all, observer, started).outcome()

    return conduct(store, dataset, request, observer, job)


class _Mining:
    def __init__(self, work: Workspace, plan: Plan, search_all: SearchAll, observer: Observer, started: float) -> None:
        self._work, self._plan, self._search_all, self._observer = work, plan, search_all, observer
        self._started = started
        self._found = Found(work, plan.threshold, plan.request.top_k, plan.request.max_episodes)
        self._patience = advice.Patience(started)
        self._checks: list[Callable[[], None]] = []

    def outcome(self) -> Outcome:
        request = self._plan.request
        try:
            with self._deadline(request.timeout, "timeout"):
                set_up(self._work)
                self._plan = prepare.scan(self._work, self._plan)
                if request.time_budget:
                    figures = self._within(request.time_budget)
                else:
                    self._search(self._plan)
        except BudgetExceeded as budget:
            (flag,) = budget.args
            why = advice.after_stop(self._work, self._plan, self._found, flag)
            return Outcome(self._figures() | {"episodes": 0}, flag, why)
        if not request.time_budget:
            figures = self._rank_episodes()
            self._observer.warn(in_hindsight(self._work, self._found) if request.top_k else None)
        self._observer.advance(1.0, figures["episodes"])
        if not figures["episodes"]:
            self._observer.warn(advice.after_nothing_found(self._plan))
        return Outcome(figures | {"candidates": self._found.candidates})

    def _search(self, plan: Plan, seed: int | None = None) -> None:
        work, found, k = self._work, self._found, plan.request.top_k
        found.at_work = lambda: None
        for threshold in starting_thresholds(work, plan, k, seed, lambda _: self._tick(0.0)) if k else [plan.threshold]:
            found.start(work, threshold)
            began = time.monotonic()
            plan = prepare.build_events(work, plan, threshold)
            self._patience.allow_for(time.monotonic() - began)
            self._observer.warn(advice.before_search(plan.bind(work), plan))
            work.drop("windows")
            self._tick(0.0)
            self._search_all(plan, found, self._tick)
            if found.episodes == k:
                break
            found.at_work = lambda: None

    def _within(self, seconds: float) -> dict[str, Any]:
        """The figures of the greatest length that finishes. Each starts from the threshold of the one before."""
        figures: dict[str, Any] = {}
        seed, cause = None, None
        for turn in time_budget.turns(self._plan):
            is_whole = turn.max_length == self._plan.max_length
            try:
                with self._deadline(turn.share * (self._started + seconds - time.monotonic()), "time-budget"):
                    self._search(replace(self._plan, max_length=turn.max_length), seed)
            except BudgetExceeded as budget:
                if not (figures and (budget.args == ("time-budget",) or isinstance(budget, TooManyTies))):
                    raise
                cause = obstacle(self._work, self._plan, self._found) if is_whole else cause
                continue
            turn.is_finished = True
            figures = self._rank_episodes() | ({} if is_whole else {"max_length": turn.max_length})
            seed = self._found.cutoff[0] if self._found.cutoff[1] else None
        if "max_length" in figures:
            self._observer.warn(advice.after_time_budget(figures["max_length"], cause))
        return figures

    @contextlib.contextmanager
    def _deadline(self, seconds: float | None, flag: str) -> Iterator[None]:
        with deadline(seconds, self._work.connection, flag) as check:
            self._checks.append(check)
            try:
                check()
                yield
            finally:
                self._checks.remove(check)

    def _tick(self, share_done: float) -> None:
        for check in self._checks:
            check()
        self._observer.advance(share_done, self._found.episodes)
        if not self._plan.request.time_budget and self._patience.has_run_out(share_done):
            self._observer.warn(self._patience.explain(self._work, self._plan, self._found))

    def _rank_episodes(self) -> dict[str, Any]:
        plan = self._plan
        plan.cores.fit(self._work, _ROWS_PER_EPISODE * self._found.count)
        episodes = plan.bind(self._work).create(
            "ranked_episodes",
            "mine/finish/episodes",
            needs_quotes=NEEDS_QUOTES,
            unit=f"{plan.in_data_units(1):f}",
            limit=plan.request.top_k or plan.request.max_episodes,
        )
        figures = self._figures() | {"episodes": episodes}
        if episodes and plan.threshold < 0:  # no threshold was given, and fewer than k episodes may all lose
            ((least,),) = self._work.connection.execute("SELECT min(utility) FROM ranked_episodes").fetchall()
            figures["threshold"] = min(least, figures["threshold"])
        return figures

    def _figures(self) -> dict[str, Any]:
        plan, (at_rank_k, is_reached) = self._plan, self._found.cutoff
        # Utilities have six decimals at most, so rounding up to six admits the same episodes.
        asked = Decimal(f"{math.ceil((plan.min_utility or 0) * 10**6)}E-6")
        return {
            "candidates": self._found.candidates,
            "threshold": plan.in_data_units(at_rank_k) if is_reached else asked,
            "min_util_abs": None if plan.request.min_util_abs is None else asked,
        }
