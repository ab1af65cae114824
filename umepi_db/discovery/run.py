"""One run of `discover`: grow, pick, and measure the picks. docs/methods.md explains the choice."""

import itertools
from collections.abc import Sized
from decimal import Decimal

from umepi_db.discovery import advice, cautions, shortfalls
from umepi_db.discovery.claims import Claims
from umepi_db.discovery.growth import Growth
from umepi_db.discovery.orders.growth import OrderGrowth
from umepi_db.discovery.orders.picking import OrderPicker
from umepi_db.discovery.picking import Picker
from umepi_db.discovery.request import DiscoverRequest
from umepi_db.discovery.scope import Scope
from umepi_db.discovery.significance import SignificanceTest
from umepi_db.runs.budgets import BudgetExceeded, if_one_sequence
from umepi_db.runs.lifecycle import Job, SearchResult
from umepi_db.runs.ranking import order_columns, store_ranked
from umepi_db.runs.repeats import if_it_repeats
from umepi_db.tracing.coverage import coverage
from umepi_db.tracing.crew import Crew
from umepi_db.tracing.lift import Figures, measure
from umepi_db.tracing.steps import Steps
from umepi_db.tracing.tracer import Tracer

# The share of the progress that growing takes.
_GROWING_SHARE = 0.6


def discover(request: DiscoverRequest, job: Job) -> SearchResult:
    discovery = None
    if request.ends_with is not None:
        drawback = "lift can miss what warns of such an event"
        job.observer.warn(if_it_repeats(job.snapshot, request.ends_with, drawback))
    try:
        with job.crew() as crew:
            discovery = _Discovery(request, job, crew)
            return discovery.result()
    except BudgetExceeded as exceeded:
        (budget,) = exceeded.args
        why = advice.after_stop(request, budget) + (if_one_sequence(job.data) if budget == "timeout" else "")
        candidates = len(discovery.candidates) if discovery else 0
        return SearchResult(0, candidates, stopped_by=budget, advice=why)


class _Discovery:
    def __init__(self, request: DiscoverRequest, job: Job, crew: Crew) -> None:
        self._request, self._job, self._check_time = request, job, crew.check_time
        self._picks: dict[Steps, float] = {}
        """Each with the evidence that it needs."""
        self._measured: list[Figures] = []
        """The figures of the picks, counted at their earliest fits. The search for orders leaves this empty."""
        self.candidates: Sized = ()
        self._empty_because: str | None = None
        self._tick(0.0)
        self._tracer = Tracer(crew, job.snapshot, job.rule)
        self._test = SignificanceTest(request.min_lift, request.min_support, request.min_sequences, job.data.sequences)
        self._scope = Scope(request, self._tracer, self._test.least_support)

    def result(self) -> SearchResult:
        request, tracer, warn = self._request, self._tracer, self._job.observer.warn
        (self._pick_by_order if request.ordered else self._pick_by_lift)()
        warn(shortfalls.if_picks_are_at_the_limit(request, self._picks))
        if len(self._measured) < len(self._picks):
            self._measured = measure(tracer, list(self._picks))
        picks = self._measured
        columns = order_columns(tracer, picks, list(self._picks.values()))
        store_ranked(tracer, picks, columns, self._job.observer)
        for caution in cautions.about(request, self._job, tracer, picks, columns):
            warn(caution)
        covered = coverage(tracer, list(self._picks))
        self._job.observer.advance(1.0, len(picks))
        verdicts = [row["ordered"] for row in columns]
        figures = {
            "covered_utility": covered[-1] if picks else Decimal(0),
            "real_orders": verdicts.count(True),
            "tested_orders": len(verdicts) - verdicts.count(None),
            "empty_because": self._empty_because,
        }
        return SearchResult(len(picks), len(self.candidates), figures)

    def _pick_by_lift(self) -> None:
        request, tracer, warn = self._request, self._tracer, self._job.observer.warn
        growth = Growth(tracer, self._scope, self._test, request.top_k, request.max_length)
        self.candidates = growth.candidates
        growth.grow(self._tick_while_growing)
        picker = Picker(tracer, growth.candidates.values(), Claims(self._scope.anchors), self._test)
        for pick in itertools.islice(picker.picks(lambda: self._tick_while_picking(len(self._picks))), request.top_k):
            self._measured.append(pick.figures)
            self._add(pick.steps, pick.needed)
        if not self._picks and not self._blames("flags", advice.if_flags_leave_nothing(request, tracer, self._test)):
            self._blames("min_lift", advice.if_lifts_fell_short(tracer, self._test, growth.candidates.values()))
        warn(shortfalls.if_rows_are_missing(request, self._picks, (each.steps for each in growth.passed_over)))
        warn(shortfalls.if_picks_go_on(self._measured, growth.passed_over))

    def _pick_by_order(self) -> None:
        request, tracer = self._request, self._tracer
        growth = OrderGrowth(tracer, self._scope, self._test, request.top_k)
        self.candidates = growth.candidates
        growth.grow(request.max_length, self._tick_while_growing)
        picker = OrderPicker(tracer, growth.candidates.values(), self._test)
        for pick in picker.picks(request.top_k, self._tick_while_picking):
            self._add(pick.steps, pick.needed)
        if not self._picks and not self._blames("flags", advice.if_flags_leave_nothing(request, tracer, self._test)):
            self._blames("short_data", advice.if_too_few_blocks(tracer))
        self._job.observer.warn(shortfalls.if_rows_are_missing(request, self._picks, growth.passed_over))

    def _add(self, pick: Steps, needed: float) -> None:
        self._picks[pick] = needed
        if len(self._picks) > self._request.max_episodes:
            raise BudgetExceeded("max_episodes")

    def _blames(self, cause: str, warning: str | None) -> bool:
        """If there is advice on why the list is empty, passes it on and keeps the cause for the report."""
        if warning:
            self._empty_because = cause
            self._job.observer.warn(warning)
        return bool(warning)

    def _tick_while_growing(self, share_done: float) -> None:
        self._tick(_GROWING_SHARE * share_done)

    def _tick_while_picking(self, picked: int) -> None:
        self._tick(_GROWING_SHARE + (1 - _GROWING_SHARE) * picked / (self._request.top_k + 1))

    def _tick(self, share_done: float) -> None:
        self._check_time()
        self._job.observer.advance(share_done, len(self._picks))
