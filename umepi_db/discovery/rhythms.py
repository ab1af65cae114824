"""Tells whether an episode may owe its lift to nothing but the even spacing of its events.

If A and B each come once a week, the days between them hold no second A or B. Every other event is then more likely
there than its share of all the data suggests, and `A -> C -> B` has a lift above 1 whatever C is.
"""

import itertools
from collections.abc import Iterable
from dataclasses import replace

from umepi_db.discovery.candidates import Candidate
from umepi_db.discovery.significance import SignificanceTest
from umepi_db.tracing.lift import Figures, Link
from umepi_db.tracing.order import orders
from umepi_db.tracing.samples import by_tracer
from umepi_db.tracing.tracer import Tracer


def explained_by_rhythm(candidates: Iterable[Candidate], test: SignificanceTest) -> set[Candidate]:
    """Those that pass only if their own events can fill their rooms, and that have no real order either."""

    def without_order(tracer: Tracer, group: list[Candidate]) -> list[Candidate]:
        tested = orders(tracer, {each.steps: each.needed for each in group})
        return [each for each in group if not tested[each.steps].is_real(each.figures.repeats, test.all_sequences)]

    doubtful = [
        each
        for each in candidates
        if test.is_passed_by(each.figures, each.needed)
        and not test.is_passed_by(_if_no_event_recurs(each.tracer, each.figures), each.needed)
    ]
    return set(itertools.chain(*by_tracer(doubtful, lambda each: each.tracer, without_order)))


def _if_no_event_recurs(tracer: Tracer, figures: Figures) -> Figures:
    counts, instances = tracer.events.counts, tracer.events.instances

    def stricter(link: Link) -> Link:
        """Its expected count grows at most as fast as its event's share of the instances that are left."""
        left_by_step = instances - sum(counts[event] for event in set(figures.steps[link.step - 1]) - {link.event})
        left_by_all = instances - sum(counts[event] for event in figures.events - {link.event})
        return replace(link, strictly_expected=min(link.strictly_expected * left_by_step / left_by_all, link.rooms))

    return replace(figures, links=tuple(map(stricter, figures.links)))
