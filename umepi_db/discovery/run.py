"""One run of `discover`: grow and test, give way, pick. docs/discover.md explains the choice."""

import itertools
from collections.abc import Callable
from decimal import Decimal

from umepi_db.discovery import advice
from umepi_db.discovery.claims import Claims
from umepi_db.discovery.growth import Growth
from umepi_db.discovery.picking import Picker
from umepi_db.discovery.request import DiscoverRequest
from umepi_db.discovery.scope import Scope
from umepi_db.discovery.significance import SignificanceTest
from umepi_db.runs.budgets import BudgetExceeded, deadline
from umepi_db.runs.lifecycle import Job, SearchResult
from umepi_db.runs.ranking import store_ranked
from umepi_db.tracing.coverage import coverage
from umepi_db.tracing.lift import Figures, measure
from umepi_db.tracing.tracer import Tracer

# The share of the progress that growing takes.
_GROWING = 0.7


def discover(request: DiscoverRequest, job: Job) -> SearchResult:
    discovery = _Discovery(request, job)
    try:
        with deadline(request.timeout, job.work.connection) as check_time:
            return discovery.search(check_time)
    except BudgetExceeded as budget:
        (flag,) = budget.args
        return SearchResult(0, discovery.candidates, stopped_by=flag, advice=advice.after_stop(request, flag))


class _Discovery:
    def __init__(self, request: DiscoverRequest, job: Job) -> None:
        self._request, self._job = request, job
        self.candidates = 0

    def search(self, check_time: Callable[[], None]) -> SearchResult:
        request, job = self._request, self._job
        job.work.plan_as_written()
        tracer = Tracer(job.work, job.data, job.mtd)
        significance = SignificanceTest(
            request.min_lift, request.min_support, request.min_sequences, job.data.sequences
        )
        scope = Scope(request, tracer, significance.least_support)
        growth = Growth(tracer, scope, significance, request.top_k)
        picks: list[Figures] = []

        def tick(share_done: float) -> None:
            self.candidates = len(growth.candidates)
            check_time()
            job.observer.advance(share_done, len(picks))

        tick(0.0)
        growth.grow(request.max_length, lambda share: tick(_GROWING * share))
        claims = Claims(tracer, scope.anchors, request.occurrence_utility)
        picker = Picker(tracer, growth.candidates.values(), claims, significance)

        def tick_while_picking() -> None:
            tick(_GROWING + (1 - _GROWING) * len(picks) / (request.top_k + 1))

        for pick in itertools.islice(picker.picks(tick_while_picking), request.top_k):
            picks.append(pick)
            if len(picks) > request.max_episodes:
                raise BudgetExceeded("max-episodes")
        if request.occurrence_utility == "max":  # the search has weighed them by their earliest fits
            picks = measure(tracer, [pick.steps for pick in picks], "max")
        if not picks:
            job.observer.warn(advice.after_nothing_found(request, tracer, significance, growth.candidates.values()))
        covered = coverage(tracer, [pick.steps for pick in picks], request.occurrence_utility)
        store_ranked(tracer, picks)
        job.observer.advance(1.0, len(picks))
        return SearchResult(
            len(picks), len(growth.candidates), {"covered_utility": covered[-1] if picks else Decimal(0)}
        )
