"""Grows episodes an event at a time, for as long as the added event beats chance."""

import functools
import itertools
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace

from umepi_db.discovery.beam import SAMPLED_OCCURRENCES, Beam
from umepi_db.discovery.candidates import Candidate, scaled_totals
from umepi_db.discovery.extensions import Extension, Proposals, propose
from umepi_db.discovery.progress import Progress
from umepi_db.discovery.scope import Scope
from umepi_db.discovery.significance import SignificanceTest
from umepi_db.tracing.evidence import effective_support, evidence_needed
from umepi_db.tracing.lift import Figures, measure
from umepi_db.tracing.pairs import PairSearch
from umepi_db.tracing.room_counts import place_batches
from umepi_db.tracing.rooms import Place
from umepi_db.tracing.samples import Samples, by_tracer
from umepi_db.tracing.steps import Steps, length
from umepi_db.tracing.totals import Totals
from umepi_db.tracing.tracer import Tracer

# More extensions are proposed than the beam takes, so that a varied beam can be chosen from them.
_PROPOSALS_PER_BEAM = 10

# How large the sample of a common event must be, as `PairSearch` measures it.
_PAIRS_BY_CHANCE = 20


@dataclass(frozen=True)
class _Level:
    """The episodes of one length, while they are measured and extended."""

    places: Mapping[Steps, list[Place]]
    usable: Sequence[int]
    lowest_rank: Callable[[Place], int]
    unmeasured: Mapping[Steps, Extension]
    """The proposal that each episode came from. It is empty for the seeds."""
    was_needed: float
    """The evidence that these episodes need."""
    needed: float
    """The evidence that their extensions need."""


class Growth:
    def __init__(self, tracer: Tracer, scope: Scope, test: SignificanceTest, top_k: int, max_length: int) -> None:
        self._tracer, self._scope, self._test, self._max_length = tracer, scope, test, max_length
        self._samples = Samples(tracer)
        self._beam = Beam(self._samples, test, len(scope.usable), top_k, max_length)
        self.candidates: dict[Steps, Candidate] = {}

    @property
    def passed_over(self) -> list[Extension]:
        return [each for each in self._beam.passed_over if each.steps not in self.candidates]

    def grow(self, tick: Callable[[float], None]) -> None:
        """Fills `candidates`. `tick` is called often with the share that is done."""
        whole, scope, max_length = self._tracer, self._scope, self._max_length
        seeds = [steps for steps in scope.seeds(self._test, self._beam.width) if length(steps) <= max_length]
        for figures in measure(whole, [steps for steps in seeds if length(steps) > 1]):
            self.candidates[figures.steps] = Candidate(figures, evidence_needed(len(seeds)), whole, has_all_links=True)
        whole.sql.rows("discovery/grow:evidence")
        # An anchor is traced in all the data, because a sample would miss a rare event that goes with it.
        pairs = None if scope.anchors or max_length < 2 else self._pair_search()
        frontier, usable = (pairs.frontier, pairs.usable) if pairs else (dict.fromkeys(seeds, whole), scope.usable)
        needed, progress = 0.0, Progress(tick)
        while frontier:
            places = {steps: list(scope.places(steps)) if length(steps) < max_length else [] for steps in frontier}
            # Longer episodes grow from shorter ones, so they never need less evidence than those did.
            was_needed, needed = needed, max(needed, evidence_needed(sum(map(len, places.values())) * len(usable)))
            level = _Level(places, usable, lambda place: 0, self._beam.extensions, was_needed, needed)
            if pairs and not level.unmeasured:
                level = replace(level, places=pairs.places, lowest_rank=pairs.lowest_rank)
            # Pairs take about half of the time, and each further length less.
            with progress.stage(1 / 4 if level.unmeasured else 1 / 2, len(frontier)):
                proposed = self._extend(frontier, level, progress)
            frontier = self._beam.advance(proposed, self.candidates)

    def _pair_search(self) -> PairSearch:
        counts = {event: self._tracer.events.counts[event] for event in self._scope.usable}
        return PairSearch(self._samples, counts, self._scope.shape, by_chance=_PAIRS_BY_CHANCE)

    def _extend(self, frontier: Mapping[Steps, Tracer], level: _Level, progress: Progress) -> list[Extension]:
        """Traces episodes once, both to make them candidates and to propose their extensions, best first."""
        most, all_places = _PROPOSALS_PER_BEAM * self._beam.width, sum(map(len, level.places.values()))
        counted: dict[Steps, Figures] = {}

        def is_worth_extending(tracer: Tracer, steps: Steps, total: Totals) -> bool:
            link = level.unmeasured[steps].link
            figures = counted[steps] = Figures(steps, *scaled_totals(tracer, total), (link,))
            is_frequent = self._test.is_frequent(figures.support, figures.sequences)
            return is_frequent and self._test.is_evident(figures, link, level.was_needed)

        def visit(tracer: Tracer, episodes: list[Steps]) -> list[Extension]:
            proposals, places = Proposals(most, all_places), {steps: level.places[steps] for steps in episodes}
            grows = functools.partial(is_worth_extending, tracer) if level.unmeasured else None
            for batch in place_batches(tracer, places, level.usable, level.lowest_rank, grows):
                propose(batch, self._test, level.needed, proposals)
                progress.advance(batch.episodes_done)
            return proposals.best

        proposals = Proposals(most, all_places)
        proposals.add(itertools.chain(*by_tracer(frontier, frontier.__getitem__, visit, progress.show)))
        for steps in sorted(counted):
            support = effective_support(counted[steps].repeats, self._test.all_sequences)
            sample = self._samples.smallest_with(SAMPLED_OCCURRENCES, out_of=support)
            self.candidates[steps] = Candidate(counted[steps], level.was_needed, sample)
        return proposals.best
