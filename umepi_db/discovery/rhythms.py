"""Tells whether an episode may owe its lift to nothing but the even spacing of its events.

If A and B each come once a week, the days between them hold no second A or B. Every other event is then more likely
there than its share of all the data suggests, and `A -> C -> B` has a lift above 1 whatever C is.
"""

import itertools
from collections.abc import Iterable

from umepi_db.discovery.candidates import Candidate
from umepi_db.discovery.significance import SignificanceTest
from umepi_db.tracing.lift import Link
from umepi_db.tracing.order import orders
from umepi_db.tracing.samples import by_tracer
from umepi_db.tracing.tracer import Tracer

# The count that allows for a rhythm is the worst case, so it need not be beaten by as much as the others.
_MARGIN = 1.25


def explained_by_rhythm(candidates: Iterable[Candidate], test: SignificanceTest) -> set[Candidate]:
    """Those that pass only if their own events can fill their rooms, and that have no real order either."""

    def without_order(tracer: Tracer, group: list[Candidate]) -> list[Candidate]:
        tested = orders(tracer, {each.steps: each.needed for each in group})
        return [each for each in group if not tested[each.steps].is_real(each.figures.repeats, test.all_sequences)]

    margin = min(test.min_lift, _MARGIN)
    doubtful = [
        each
        for each in candidates
        if test.is_passed_by(each.figures, each.needed)
        and any(link.held < margin * _if_no_event_recurs(each, link) for link in each.figures.links)
    ]
    return set(itertools.chain(*by_tracer(doubtful, lambda each: each.tracer, without_order)))


def _if_no_event_recurs(candidate: Candidate, link: Link) -> float:
    """The expected count grows at most as fast as the event's share of the instances that are left to draw from."""
    events = candidate.tracer.events

    def left_without(others: Iterable[int]) -> int:
        return events.instances - sum(events.counts[event] for event in others if event != link.event)

    growth = left_without(candidate.steps[link.step - 1]) / left_without(candidate.figures.events)
    return min(growth * link.strictly_expected, link.rooms)
