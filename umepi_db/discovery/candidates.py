"""What is known of an episode that the search has grown. Most are never picked, so it is learnt only as needed."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from umepi_db.tracing.lift import Figures, Link, Totals, measure
from umepi_db.tracing.samples import by_tracer
from umepi_db.tracing.tracer import Steps, Tracer

# A sample may be unlucky. It gets the benefit of so many standard errors, and the whole data has the last word.
_BENEFIT_OF_DOUBT = 2


@dataclass(eq=False)
class Candidate:
    figures: Figures
    """For the whole dataset. They are estimates until `is_exact`."""
    needed: float
    """The evidence that each link needs, given how much was tried to find it."""
    tracer: Tracer
    """What it is measured on: the whole data, or a sample if it is very common."""
    has_all_links: bool = False
    """Until then it has only the link by which it was grown, so its lift may still fall."""

    @property
    def steps(self) -> Steps:
        return self.figures.steps

    @property
    def is_exact(self) -> bool:
        return self.has_all_links and self.tracer.share == 1


def scaled_up(tracer: Tracer, total: Totals) -> Totals:
    """Totals in a tracer's data, as estimates for the whole."""
    if tracer.share == 1:
        return total
    support, sequences, utility = (round(count / tracer.share) for count in total[:3])
    return Totals(support, sequences, utility, {times: n / tracer.share for times, n in total.repeats.items()})


def scaled_link(tracer: Tracer, link: Link) -> Link:
    if tracer.share == 1:
        return link
    rooms, held = round(link.rooms / tracer.share), round(link.held / tracer.share)
    hopeful = 1 / tracer.share / (1 + _BENEFIT_OF_DOUBT / math.sqrt(link.held + 1))
    return Link(link.step, link.event, rooms, held, hopeful * link.expected, hopeful * link.strictly_expected)


def measure_links(candidates: Iterable[Candidate]) -> None:
    """Measures each anew, with all of its links, on its own tracer."""
    for tracer, group in by_tracer(candidates, lambda candidate: candidate.tracer).items():
        for candidate, figures in zip(group, measure(tracer, [each.steps for each in group]), strict=True):
            links = tuple(scaled_link(tracer, link) for link in figures.links)
            candidate.figures = Figures(figures.steps, *scaled_up(tracer, figures.totals), links)
            candidate.has_all_links = True


def measure_exactly(candidates: Sequence[Candidate], whole: Tracer) -> None:
    for candidate in candidates:
        candidate.tracer = whole
    measure_links(candidates)
