"""Grows episodes an event at a time, for as long as the added event beats chance."""

import functools
import itertools
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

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
from umepi_db.tracing.steps import Steps, events_of, length
from umepi_db.tracing.totals import Totals
from umepi_db.tracing.tracer import Tracer

# The beam for pairs has this many episodes for each one that --top-k asks for, within these limits.
_BEAM_PER_PICK, _NARROWEST_BEAM, _WIDEST_BEAM = 15, 300, 3000

# For longer episodes, the beam has this many for each event type, but between a quarter and a half of the beam for
# pairs. With few event types, a wider one would fill up with variants of the same episodes.
_LATER_BEAM_PER_EVENT_TYPE = 3

# More extensions are proposed than the beam takes, so that a varied beam can be chosen from them.
_PROPOSALS_PER_BEAM = 10

# How large the sample of a common event must be, as `PairSearch` measures it.
_PAIRS_BY_CHANCE = 20

# A common episode is judged in a sample that keeps at least this many of its occurrences. To extend it, the sample must
# also keep this many for each event type: the more types there are, the fewer rooms each of them fills.
_SAMPLED_OCCURRENCES, _SAMPLED_PER_EVENT_TYPE = 150, 0.5

# An extension is not worth a larger sample if it cannot get back to this share of what one of its parts was worth.
_LEAST_SHARE_OF_PEAK = 0.1

# An extension is crowded if each of its events is already in this many better extensions, times its number of events.
# A narrower beam lowers the limit in proportion. Crowded extensions get only what the others leave of the beam.
_CROWD = 3

# Extensions below --min-lift come last, and may fill this share of the beam at most.
_WEAK_SHARE = 0.2

# The episodes of a beam may have this many occurrences in all, or this many for each instance in the data.
_MOST_OCCURRENCES, _MOST_OCCURRENCES_PER_INSTANCE = 200_000, 2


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
    def __init__(self, tracer: Tracer, scope: Scope, test: SignificanceTest, top_k: int) -> None:
        self._tracer, self._scope, self._test, self._top_k = tracer, scope, test, top_k
        self._beam = min(max(_BEAM_PER_PICK * top_k, _NARROWEST_BEAM), _WIDEST_BEAM)
        self._later_beam = min(self._beam // 2, max(_LATER_BEAM_PER_EVENT_TYPE * len(scope.usable), self._beam // 4))
        self._samples = Samples(tracer)
        self._sampled_occurrences = max(_SAMPLED_OCCURRENCES, _SAMPLED_PER_EVENT_TYPE * len(scope.usable))
        self._peaks: dict[Steps, float] = {}
        """For each episode of the beam, the most that it or an episode that it grew from was worth."""
        self.candidates: dict[Steps, Candidate] = {}

    def grow(self, max_length: int, tick: Callable[[float], None]) -> None:
        """Fills `candidates`. `tick` is called often with the share that is done."""
        whole = self._tracer
        seeds = [steps for steps in self._scope.seeds(self._test, self._beam) if length(steps) <= max_length]
        for figures in measure(whole, [steps for steps in seeds if length(steps) > 1]):
            self.candidates[figures.steps] = Candidate(figures, evidence_needed(len(seeds)), whole, has_all_links=True)
        whole.sql.rows("discovery/grow:evidence")
        # An anchor is traced in all the data, because a sample would miss a rare event that goes with it.
        pairs = None if self._scope.anchors or max_length < 2 else self._pair_search()
        frontier, unmeasured = pairs.frontier if pairs else dict.fromkeys(seeds, whole), dict[Steps, Extension]()
        needed, progress = 0.0, Progress(tick)
        while frontier:
            places = {
                steps: list(self._scope.places(steps)) if length(steps) < max_length else [] for steps in frontier
            }
            # Longer episodes grow from shorter ones, so they never need less evidence than those did.
            tries = sum(map(len, places.values())) * len(self._scope.usable)
            was_needed, needed = needed, max(needed, evidence_needed(tries))
            level = _Level(
                places, pairs.usable if pairs else self._scope.usable, lambda place: 0, unmeasured, was_needed, needed
            )
            if pairs and not unmeasured:
                level = replace(level, places=pairs.places, lowest_rank=pairs.lowest_rank)
            # Pairs take about half of the time, and each further length less.
            with progress.stage(1 / 4 if unmeasured else 1 / 2, len(frontier)):
                proposed = self._extend(frontier, level, progress)
            hopeful = self._hopeful(proposed, frontier, max_length)
            beam = self._choose_beam(hopeful, self._later_beam if unmeasured else self._beam)
            self._peaks = {
                each.steps: max(each.worth * each.is_strong, self._peaks.get(each.parent, 0)) for each in beam
            }
            unmeasured = {each.steps: each for each in beam}
            frontier = {each.steps: self._sample_for(each) for each in beam}

    def _pair_search(self) -> PairSearch:
        counts = {event: self._tracer.events.counts[event] for event in self._scope.usable}
        return PairSearch(self._samples, counts, self._scope.shape, by_chance=_PAIRS_BY_CHANCE)

    def _extend(self, frontier: Mapping[Steps, Tracer], level: _Level, progress: Progress) -> list[Extension]:
        """Traces episodes once, both to make them candidates and to propose their extensions, best first."""
        new_proposals = functools.partial(
            Proposals, _PROPOSALS_PER_BEAM * self._beam, sum(map(len, level.places.values()))
        )
        counted: dict[Steps, Figures] = {}

        def is_worth_extending(tracer: Tracer, steps: Steps, total: Totals) -> bool:
            link = level.unmeasured[steps].link
            figures = counted[steps] = Figures(steps, *scaled_totals(tracer, total), (link,))
            is_frequent = self._test.is_frequent(figures.support, figures.sequences)
            return is_frequent and self._test.is_evident(figures, link, level.was_needed)

        def visit(tracer: Tracer, episodes: list[Steps]) -> list[Extension]:
            proposals, places = new_proposals(), {steps: level.places[steps] for steps in episodes}
            grows = functools.partial(is_worth_extending, tracer) if level.unmeasured else None
            for batch in place_batches(tracer, places, level.usable, level.lowest_rank, grows):
                propose(batch, self._test, level.needed, proposals)
                progress.advance(batch.episodes_done)
            return proposals.best

        proposals = new_proposals()
        proposals.add(itertools.chain(*by_tracer(frontier, frontier.__getitem__, visit, progress.show)))
        for steps in sorted(counted):
            support = effective_support(counted[steps].repeats, self._test.all_sequences)
            sample = self._samples.smallest_with(_SAMPLED_OCCURRENCES, out_of=support)
            self.candidates[steps] = Candidate(counted[steps], level.was_needed, sample)
        return proposals.best

    def _hopeful(
        self, proposed: list[Extension], frontier: Mapping[Steps, Tracer], max_length: int
    ) -> Iterator[Extension]:
        """Leaves out the extensions that could hardly lead to a row of the list."""
        floor = self._worth_of_last_row()
        for each in proposed:
            # Further events are taken to add as much as its own. A more valuable event has extensions of its own.
            at_best = each.worth * max_length / length(each.steps)
            has_dwindled = at_best < _LEAST_SHARE_OF_PEAK * self._peaks.get(each.parent, 0)
            if at_best >= floor and not (has_dwindled and self._sample_for(each).share > frontier[each.parent].share):
                yield each

    def _worth_of_last_row(self) -> float:
        """About the least that it takes to get on the list: pairs with no event in common would fill it already."""
        pairs = [
            each.figures
            for each in self.candidates.values()
            if length(each.steps) == 2 and self._test.is_passed_by(each.figures, each.needed)
        ]
        taken, rows = set[int](), 0
        for pair in sorted(pairs, key=lambda pair: -pair.excess_utility):
            if taken.isdisjoint(pair.events):
                taken, rows = taken | pair.events, rows + 1
                if rows == self._top_k:
                    return pair.excess_utility
        return 0

    def _sample_for(self, extension: Extension) -> Tracer:
        return self._samples.smallest_with(self._sampled_occurrences, out_of=extension.effective_support)

    def _choose_beam(self, proposed: Iterable[Extension], beam: int) -> list[Extension]:
        """Takes the best extensions, but prefers those with an event that few of the better ones have."""
        fresh: list[Extension] = []
        crowded: list[Extension] = []
        weak: list[Extension] = []
        seen = set(self.candidates)
        uses: Counter[int] = Counter()
        for extension in proposed:
            if extension.steps in seen:
                continue
            seen.add(extension.steps)
            events = events_of(extension.steps)
            if not extension.is_strong:
                weak.append(extension)
            elif min(uses[event] for event in events) >= _CROWD * len(events) * beam / self._beam:
                crowded.append(extension)
            else:
                fresh.append(extension)
                uses.update(events)
        kept = []
        occurrences_left: float = max(_MOST_OCCURRENCES, _MOST_OCCURRENCES_PER_INSTANCE * self._tracer.events.instances)
        for extension in [*fresh, *crowded, *weak[: int(_WEAK_SHARE * beam)]][:beam]:
            if (occurrences := extension.link.held * self._sample_for(extension).share) <= occurrences_left:
                kept.append(extension)
                occurrences_left -= occurrences
        return kept
