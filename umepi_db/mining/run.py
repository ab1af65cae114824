"""One run of `mine`: from the snapshot, through one search or several, to the ranked episodes."""

import contextlib
import functools
import math
import queue
import time
from collections.abc import Callable
from dataclasses import replace
from decimal import Decimal
from typing import Protocol

from umepi_db.core.episode_text import NEEDS_QUOTES
from umepi_db.mining import advice, prepare, time_budget
from umepi_db.mining.deadlines import Deadlines
from umepi_db.mining.obstacles import in_hindsight, obstacle
from umepi_db.mining.plan import Plan, set_up
from umepi_db.mining.request import MineRequest
from umepi_db.mining.search import Search
from umepi_db.mining.top_k import TopKStart
from umepi_db.mining.walk.batches import Parents
from umepi_db.mining.walk.cores import Cores
from umepi_db.mining.walk.found import FoundEpisodes, TooManyTies
from umepi_db.mining.walk.stack import Stack
from umepi_db.mining.walk.tables import Tables
from umepi_db.mining.windows import Weighed
from umepi_db.runs.budgets import BudgetExceeded
from umepi_db.runs.lifecycle import Job, SearchResult
from umepi_db.runtime.workspace import Workspace

# Naming an episode takes as long as this many rows of a search.
_ROWS_PER_EPISODE = 30

Tick = Callable[[float], None]


class Walk(Protocol):
    """One search of `events`, on this machine or on a cluster."""

    def finish(self, tick: Tick) -> None:
        """Searches to the end, and calls `tick` often with the share that is done."""

    def at_work(self) -> Parents | None:
        """The nodes that were last taken up, for advice on a search that does not end."""


StartWalk = Callable[[Plan, FoundEpisodes], Walk]
Searcher = Callable[[Workspace], contextlib.AbstractContextManager[StartWalk]]
"""Where the searches of one run take place."""


class _WalkHere:
    def __init__(self, work: Workspace, plan: Plan, found: FoundEpisodes) -> None:
        self._work, self._plan, self._search = work, plan, Search(plan, found)

    def finish(self, tick: Tick) -> None:
        Stack(self._plan.bind(self._work), self._search).search_all(self._plan.cores, tick)

    def at_work(self) -> Parents | None:
        return self._search.at_work


def search_here(work: Workspace) -> contextlib.AbstractContextManager[StartWalk]:
    return contextlib.nullcontext(functools.partial(_WalkHere, work))


def mine(request: MineRequest, searcher: Searcher, job: Job) -> SearchResult:
    source_rows = job.snapshot.instances
    plan = Plan(request, job.data, job.rule, request.max_length, Cores.of(job.work), source_rows)
    plan.cores.fit(job.work, source_rows)
    with searcher(job.work) as start_walk:
        return _Mining(job, plan, start_walk).result()


class _Mining:
    def __init__(self, job: Job, plan: Plan, start_walk: StartWalk) -> None:
        self._work, self._observer, self._started = job.work, job.observer, job.started
        self._plan, self._start_walk = plan, start_walk
        self._walk: Walk | None = None
        self._found = FoundEpisodes(job.work, plan.threshold, plan.request.top_k, plan.request.max_episodes)
        self._patience = advice.Patience(job.started)
        self._spent_tables: queue.SimpleQueue[str] = queue.SimpleQueue()
        self._deadlines = Deadlines(job.work.connection)

    def result(self) -> SearchResult:
        request = self._plan.request
        try:
            with self._deadlines.within(request.timeout, "timeout"):
                set_up(self._work, self._plan)
                self._plan = prepare.scan(self._work, self._plan)
                if request.time_budget:
                    result = self._within(request.time_budget)
                else:
                    self._search(self._plan)
        except BudgetExceeded as exceeded:
            (budget,) = exceeded.args
            why = advice.after_stop(self._plan, self._found, budget, self._obstacle())
            return replace(self._result(episodes=0), stopped_by=budget, advice=why)
        if not request.time_budget:
            result = self._rank_episodes()
            self._observer.warn(in_hindsight(self._work, self._found) if request.top_k else None)
        self._observer.advance(1.0, result.episodes)
        if not result.episodes:
            self._observer.warn(advice.after_nothing_found(self._plan))
        return replace(result, candidates=self._found.candidates)

    def _search(self, plan: Plan, seed: int | None = None) -> None:
        work, found, k = self._work, self._found, plan.request.top_k
        self._walk = None
        tables = Tables(plan.bind(work), self._spent_tables)
        weighed = prepare.weigh(tables, plan)
        start = TopKStart(tables, plan, k, self._deadlines, lambda: self._tick(0.0)) if k else None
        for threshold in start.thresholds(weighed, seed) if start else [plan.threshold]:
            found.start(work, threshold)
            plan = self._build_events(tables, plan, weighed, threshold)
            tables.drop_spent()
            self._tick(0.0)
            self._walk = self._start_walk(plan, found)
            self._walk.finish(self._tick)
            if found.episodes == k:
                break
            self._walk = None

    def _build_events(self, tables: Tables, plan: Plan, weighed: Weighed, threshold: int) -> Plan:
        began = time.monotonic()
        plan, promising = prepare.build_events(tables, plan, weighed, threshold)
        self._patience.allow_for(time.monotonic() - began)
        self._observer.warn(advice.before_search(tables.sql, plan, promising.windows))
        return plan

    def _within(self, seconds: float) -> SearchResult:
        """The result of the greatest length that finishes. Each starts from the threshold of the one before."""
        result, finished_length, seed, cause = None, None, None, None
        for turn in time_budget.turns(self._plan):
            is_whole = turn.max_length == self._plan.max_length
            try:
                with self._deadlines.within(turn.share * (self._started + seconds - time.monotonic()), "time_budget"):
                    self._search(replace(self._plan, max_length=turn.max_length), seed)
            except BudgetExceeded as budget:
                if not (result and (budget.args == ("time_budget",) or isinstance(budget, TooManyTies))):
                    raise
                cause = self._obstacle() if is_whole else cause
                continue
            turn.is_finished = True
            result, finished_length = self._rank_episodes(), None if is_whole else turn.max_length
            seed = self._found.cutoff[0] if self._found.cutoff[1] else None
        assert result, "a first turn that does not finish stops the run"
        if finished_length is None:
            return result
        self._observer.warn(advice.after_time_budget(finished_length, cause))
        return replace(result, options=result.options | {"max_length": finished_length})

    def _obstacle(self) -> str | None:
        return obstacle(self._work, self._plan, self._walk.at_work() if self._walk else None)

    def _tick(self, share_done: float) -> None:
        self._deadlines.check()
        self._observer.advance(share_done, self._found.episodes)
        if not self._plan.request.time_budget and self._patience.has_run_out(share_done):
            self._observer.warn(self._patience.explain(self._plan, self._obstacle()))

    def _rank_episodes(self) -> SearchResult:
        plan = self._plan
        plan.cores.fit(self._work, _ROWS_PER_EPISODE * self._found.count)
        episodes = plan.bind(self._work).create(
            "ranked_episodes",
            "mine/finish/episodes",
            needs_quotes=NEEDS_QUOTES,
            unit=f"{plan.in_data_units(1):f}",
            limit=plan.request.top_k or plan.request.max_episodes,
        )
        result = self._result(episodes)
        if episodes and plan.threshold < 0:  # no threshold was given, and fewer than k episodes may all lose
            ((least,),) = self._work.execute("least utility", "SELECT min(utility) FROM ranked_episodes")
            result.figures["threshold"] = min(least, result.figures["threshold"])
        return result

    def _result(self, episodes: int) -> SearchResult:
        plan, (at_rank_k, is_reached) = self._plan, self._found.cutoff
        # Utilities have six decimals at most, so rounding up to six admits the same episodes.
        asked = Decimal(f"{math.ceil((plan.min_utility or 0) * 10**6)}E-6")
        return SearchResult(
            episodes,
            self._found.candidates,
            figures={"threshold": plan.in_data_units(at_rank_k) if is_reached else asked},
            options={"min_util_abs": None if plan.request.min_util_abs is None else asked},
        )
