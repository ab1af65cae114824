"""Grows episodes an event at a time, and tests each on all of its links."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace

from umepi_db.discovery.extensions import Extender, Extension
from umepi_db.discovery.scope import Scope, events_of, length
from umepi_db.discovery.significance import SignificanceTest, evidence_needed
from umepi_db.tracing.lift import Figures, measure, totals
from umepi_db.tracing.tracer import Steps, Tracer

# The episodes kept at each length: so many for each that is asked for, within these limits.
_BEAM_FOR_A_PICK, _NARROWEST_BEAM, _WIDEST_BEAM = 15, 300, 3000

# How many times as many are proposed, to choose a varied beam from.
_PROPOSED = 10

# An extension waits for a spare place once each of its events is in so many better ones, times its length.
_CROWD = 3

# The share of the beam that extensions below --min-lift may take, where places are spare.
_WEAK_SHARE = 0.2

# A beam's occurrences are limited to the greater of these: a number, and so many for each instance in the data.
_OCCURRENCES, _OCCURRENCES_FOR_AN_INSTANCE = 200_000, 2


@dataclass(frozen=True)
class Candidate:
    figures: Figures
    needed: float
    """The evidence that each link needs, given how much was tried to find it."""


class Growth:
    def __init__(self, tracer: Tracer, scope: Scope, significance: SignificanceTest, top_k: int) -> None:
        self._tracer, self._scope, self._significance = tracer, scope, significance
        self._beam = min(max(_BEAM_FOR_A_PICK * top_k, _NARROWEST_BEAM), _WIDEST_BEAM)
        self.tested: dict[Steps, Candidate] = {}

    def grow(self, max_length: int, tick: Callable[[float], None]) -> None:
        """Fills `tested`. `tick` is called often with the share that is done."""
        frontier = [steps for steps in self._seeds() if length(steps) <= max_length]
        self._test([steps for steps in frontier if length(steps) > 1], evidence_needed(len(frontier)))
        extender = Extender(self._tracer, self._significance, self._scope.usable)
        needed, done = 0.0, 0.0
        while places := [p for steps in frontier if length(steps) < max_length for p in self._scope.places(steps)]:
            # Longer episodes are chosen from the shorter, so what was tried for those counts for them too.
            needed = max(needed, evidence_needed(len(places) * len(self._scope.usable)))
            # Pairs take about half of the time, and each further length less.
            share = (1 - done) / (4 if done else 2)
            proposed = extender.propose(places, needed, _PROPOSED * self._beam, _within(tick, done, share))
            kept = self._choose(proposed)
            self._test([extension.steps for extension in kept], needed)
            frontier = [extension.steps for extension in kept if self._is_borne_out(extension)]
            done += share
            tick(done)

    def beating(self, significance: SignificanceTest) -> list[Candidate]:
        return [
            candidate
            for candidate in self.tested.values()
            if significance.is_passed_by(candidate.figures, candidate.needed)
        ]

    def best_lift_that_fell_short(self) -> float | None:
        """The highest lift of an episode that would have passed with --min-lift 1."""
        lifts = (candidate.figures.lift or 0 for candidate in self.beating(replace(self._significance, min_lift=1)))
        return max((lift for lift in lifts if lift < self._significance.min_lift), default=None)

    def _seeds(self) -> list[Steps]:
        """Every event; or, where some are required, the commonest arrangements of just those."""
        if not self._scope.anchors:
            return [((event,),) for event in self._scope.usable]
        seeds = self._scope.first_seeds()
        for anchor in sorted(self._scope.anchors - events_of(seeds[0])):
            grown = sorted({grown for steps in seeds for grown in self._scope.with_anchor(steps, anchor)})
            counted = zip(totals(self._tracer, grown), grown, strict=True)
            frequent = [(-total[0], steps) for total, steps in counted if self._significance.is_frequent(*total[:2])]
            seeds = [steps for _, steps in sorted(frequent)[: self._beam]]
        return seeds

    def _choose(self, proposed: Iterable[Extension]) -> list[Extension]:
        """The best, but first those that bring in an event which few of the better ones have."""
        fresh: list[Extension] = []
        crowded: list[Extension] = []
        weak: list[Extension] = []
        seen = set(self.tested)
        uses: Counter[int] = Counter()
        for extension in proposed:
            if extension.steps in seen:
                continue
            seen.add(extension.steps)
            events = events_of(extension.steps)
            if not extension.is_strong:
                weak.append(extension)
            elif min(uses[event] for event in events) >= _CROWD * len(events):
                crowded.append(extension)
            else:
                fresh.append(extension)
                uses.update(events)
        kept = []
        room = max(_OCCURRENCES, _OCCURRENCES_FOR_AN_INSTANCE * sum(self._tracer.counts))
        for extension in [*fresh, *crowded, *weak[: int(_WEAK_SHARE * self._beam)]][: self._beam]:
            if extension.held <= room:
                kept.append(extension)
                room -= extension.held
        return kept

    def _test(self, episodes: Sequence[Steps], needed: float) -> None:
        self.tested |= {figures.steps: Candidate(figures, needed) for figures in measure(self._tracer, episodes)}

    def _is_borne_out(self, extension: Extension) -> bool:
        """Whether the exact figures agree that the added event belongs."""
        candidate = self.tested[extension.steps]
        figures = candidate.figures
        return self._significance.is_frequent(figures.support, figures.sequences) and any(
            link.event == extension.added and self._significance.is_evident(figures, link, candidate.needed)
            for link in figures.links
        )


def _within(tick: Callable[[float], None], start: float, share: float) -> Callable[[float], None]:
    return lambda done: tick(start + share * done)
