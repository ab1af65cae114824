"""What to tell the user when `discover` was stopped, or when a flag is why it found nothing."""

import math
from collections.abc import Iterable
from dataclasses import replace

from umepi_db.core.spelling import mention, settings
from umepi_db.core.wording import counted, times
from umepi_db.discovery.candidates import Candidate, measure_exactly, measure_links
from umepi_db.discovery.cautions import has_full_windows
from umepi_db.discovery.request import DiscoverRequest
from umepi_db.discovery.rhythms import explained_by_rhythm
from umepi_db.discovery.significance import SignificanceTest
from umepi_db.runs.budgets import out_of_time, stopped_because
from umepi_db.tracing.evidence import evidence_needed
from umepi_db.tracing.order import count_blocks
from umepi_db.tracing.tracer import Tracer

_MEASURED_AT_ONCE, _MEASURED_EXACTLY_AT_ONCE = 128, 16
# Scaled up from a small sample, any lift above 1 looks certain. So the sample itself must hold this much evidence.
_EVIDENCE_IN_A_SAMPLE = 10


def if_flags_leave_nothing(request: DiscoverRequest, tracer: Tracer, test: SignificanceTest) -> str | None:
    if request.max_length < max(2, len(request.required_events)):
        return (
            f"{settings(max_length=request.max_length)} leaves nothing to test: an episode needs two events, and room "
            "for each required one."
        )
    for name in request.required_events:
        if (count := tracer.events.counts[tracer.events.numbers[name]]) < (least := test.least_support):
            return f"{name!r} happens {times(count)}, and an episode needs {least:,} occurrences."
    return None


def if_too_few_blocks(tracer: Tracer) -> str | None:
    """Each block is one coin toss, so a few of them cannot show an order however clear it is."""
    blocks = count_blocks(tracer)
    if blocks * math.log(2) >= evidence_needed(len(tracer.events.names) ** 2):
        return None
    return (
        "The data is too short for this test. It compares orders in separate sequences or stretches of time, and has "
        f"only {blocks:,} of them. A shorter {mention('mtd')} makes more."
    )


def if_lifts_fell_short(tracer: Tracer, test: SignificanceTest, candidates: Iterable[Candidate]) -> str | None:
    if lift := _best_lift_that_fell_short(tracer, test, candidates):
        halfway = math.floor(10 * (1 + lift) / 2) / 10
        shorter = f" Some events are in most windows, so a shorter {mention('mtd')} may raise the lifts."
        return (
            "Some episodes do happen more often than luck explains, but their lifts are no higher than "
            f"{math.floor(100 * lift) / 100:g}. To see them, try {settings(min_lift=halfway)}."
            f"{shorter if has_full_windows(tracer) else ''}"
        )
    return None


def _best_lift_that_fell_short(whole: Tracer, test: SignificanceTest, candidates: Iterable[Candidate]) -> float | None:
    """The highest lift of an episode that would have passed with --min-lift 1."""
    lenient = replace(test, min_lift=1)

    def would_pass(each: Candidate) -> bool:
        in_sample = _EVIDENCE_IN_A_SAMPLE / each.tracer.share if each.has_all_links and not each.is_exact else 0
        return lenient.is_passed_by(each.figures, max(each.needed, in_sample))

    # Further links can only lower a lift, so it is enough to measure from the top until the best one is exact.
    while candidates := list(filter(would_pass, candidates)):
        candidates.sort(key=lambda each: -(each.figures.lift or 0))
        best = candidates[0]
        if not best.is_exact:
            alike = [each for each in candidates if each.has_all_links == best.has_all_links and not each.is_exact]
            if best.has_all_links:
                measure_exactly(measured := alike[:_MEASURED_EXACTLY_AT_ONCE], whole)
            else:
                measure_links(measured := alike[:_MEASURED_AT_ONCE])
            rhythms = explained_by_rhythm(measured, lenient)
            candidates = [each for each in candidates if each not in rhythms]
        elif (best.figures.lift or 0) < test.min_lift and not explained_by_rhythm([best], lenient):
            return best.figures.lift
        else:
            del candidates[0]
    return None


def after_stop(request: DiscoverRequest, budget: str) -> str:
    if budget == "timeout":
        cause = out_of_time(request.timeout)
        remedy = (
            f"a shorter {mention('mtd')}, a higher {mention('min_support')}, a lower {mention('max_length')} or "
            f"{mention('contains')}"
        )
    else:
        cause = f"more than {counted(request.max_episodes, 'episode')} beat chance"
        remedy = f"a smaller {mention('top_k')}"
    return stopped_because(cause, f"Narrow the search with {remedy}", budget)
