"""The episodes that the search has grown. Most are never picked, so each is measured only as far as needed."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from umepi_db.tracing.lift import Figures, Link, measure
from umepi_db.tracing.samples import by_tracer
from umepi_db.tracing.steps import Steps
from umepi_db.tracing.totals import Totals
from umepi_db.tracing.tracer import Tracer

# A sample may be unlucky, so its expected supports are lowered by this many standard errors. Whatever passes is
# measured again on all the data before it is picked.
_BENEFIT_OF_DOUBT = 2


@dataclass(eq=False)
class Candidate:
    figures: Figures
    """For the whole dataset. They are estimates until `is_exact`."""
    needed: float
    """The evidence that each link needs. It grows with the number of episodes that were tried."""
    tracer: Tracer
    """The data that it is measured on: all of it, or a sample if the episode is very common."""
    has_all_links: bool = False
    """At first it has only the link of the event that was added last. Measuring the others can lower its lift."""

    @property
    def steps(self) -> Steps:
        return self.figures.steps

    @property
    def is_exact(self) -> bool:
        return self.has_all_links and self.tracer.share == 1


def scaled_totals(tracer: Tracer, total: Totals) -> Totals:
    """Turns the totals of a sample into estimates for all the data."""
    if tracer.share == 1:
        return total
    support, sequences, utility = (round(count / tracer.share) for count in total[:3])
    return Totals(support, sequences, utility, {times: n / tracer.share for times, n in total.repeats.items()})


def scaled_link(tracer: Tracer, link: Link) -> Link:
    if tracer.share == 1:
        return link
    rooms, held = round(link.rooms / tracer.share), round(link.held / tracer.share)
    scale = 1 / tracer.share / (1 + _BENEFIT_OF_DOUBT / math.sqrt(link.held + 1))
    expected, strictly_expected = scale * link.expected, scale * link.strictly_expected
    return replace(link, rooms=rooms, held=held, expected=expected, strictly_expected=strictly_expected)


def measure_links(candidates: Iterable[Candidate]) -> None:
    """Measures each candidate again on its own tracer, this time with all of its links."""
    by_tracer(candidates, lambda candidate: candidate.tracer, _measure_links)


def _measure_links(tracer: Tracer, candidates: list[Candidate]) -> None:
    for candidate, figures in zip(candidates, measure(tracer, [each.steps for each in candidates]), strict=True):
        links = tuple(scaled_link(tracer, link) for link in figures.links)
        candidate.figures = Figures(figures.steps, *scaled_totals(tracer, figures.totals), links)
        candidate.has_all_links = True


def measure_exactly(candidates: Sequence[Candidate], whole: Tracer) -> None:
    for candidate in candidates:
        candidate.tracer = whole
    measure_links(candidates)
