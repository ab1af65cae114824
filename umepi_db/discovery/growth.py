"""Grows episodes an event at a time, for as long as the added event beats chance."""

import functools
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass

from umepi_db.discovery.candidates import Candidate, scaled_totals
from umepi_db.discovery.extensions import Extension, Proposals, propose
from umepi_db.discovery.scope import Scope
from umepi_db.discovery.significance import SignificanceTest
from umepi_db.tracing.evidence import effective_support, evidence_needed
from umepi_db.tracing.lift import Figures, measure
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

# A common episode is extended in a sample that keeps at least this many of its occurrences, and this many for each
# event type. The more event types there are, the fewer rooms each of them fills.
_SAMPLED_OCCURRENCES, _SAMPLED_PER_EVENT_TYPE = 150, 8

# Judging an episode takes fewer occurrences than finding its extensions, so that sample is this many times smaller.
_SMALLER_FOR_JUDGING = 2

# An extension is crowded if each of its events is already in this many better extensions, times its number of events.
# A narrower beam lowers the limit in proportion. Crowded extensions get only what the others leave of the beam.
_CROWD = 3

# Extensions below --min-lift come last, and may fill this share of the beam at most.
_WEAK_SHARE = 0.2

# The episodes of a beam may have this many occurrences in all, or this many for each instance in the data.
_MOST_OCCURRENCES, _MOST_OCCURRENCES_PER_INSTANCE = 200_000, 2


@dataclass
class _Level:
    """The episodes of one length, while they are measured and extended."""

    places: dict[Steps, list[Place]]
    unmeasured: dict[Steps, Extension]
    """The proposal that each episode came from. It is empty for the seeds."""
    was_needed: float
    """The evidence that these episodes need."""
    needed: float
    """The evidence that their extensions need."""
    proposals: Proposals


class Growth:
    def __init__(self, tracer: Tracer, scope: Scope, test: SignificanceTest, top_k: int) -> None:
        self._tracer, self._scope, self._test = tracer, scope, test
        self._beam = min(max(_BEAM_PER_PICK * top_k, _NARROWEST_BEAM), _WIDEST_BEAM)
        self._later_beam = min(self._beam // 2, max(_LATER_BEAM_PER_EVENT_TYPE * len(scope.usable), self._beam // 4))
        self._samples = Samples(tracer)
        self._sampled_occurrences = max(_SAMPLED_OCCURRENCES, _SAMPLED_PER_EVENT_TYPE * len(scope.usable))
        self.candidates: dict[Steps, Candidate] = {}

    def grow(self, max_length: int, tick: Callable[[float], None]) -> None:
        """Fills `candidates`. `tick` is called often with the share that is done."""
        whole = self._tracer
        seeds = [steps for steps in self._scope.seeds(self._test, self._beam) if length(steps) <= max_length]
        for figures in measure(whole, [steps for steps in seeds if length(steps) > 1]):
            self.candidates[figures.steps] = Candidate(figures, evidence_needed(len(seeds)), whole, has_all_links=True)
        # The seeds are traced in all the data, because a sample would miss a rare event that goes with a popular one.
        seeds.sort(key=lambda steps: -whole.events.counts[steps[0][0]])
        frontier, unmeasured = dict.fromkeys(seeds, whole), dict[Steps, Extension]()
        needed, done = 0.0, 0.0
        while frontier:
            places = {
                steps: list(self._scope.places(steps)) if length(steps) < max_length else [] for steps in frontier
            }
            # Longer episodes grow from shorter ones, so they never need less evidence than those did.
            all_places = sum(map(len, places.values()))
            was_needed, needed = needed, max(needed, evidence_needed(all_places * len(self._scope.usable)))
            level = _Level(
                places, unmeasured, was_needed, needed, Proposals(_PROPOSALS_PER_BEAM * self._beam, all_places)
            )
            # Pairs take about half of the time, and each further length less.
            share = (1 - done) / (4 if done else 2)
            for tracer, episodes in by_tracer(frontier, frontier.__getitem__).items():
                for part in self._visit(tracer, episodes, level):
                    done += share * part / len(frontier)
                    tick(done)
            beam = self._later_beam if unmeasured else self._beam
            unmeasured = {each.steps: each for each in self._choose_beam(level.proposals.best, beam)}
            frontier = {steps: self._sample_for(each) for steps, each in unmeasured.items()}

    def _visit(self, tracer: Tracer, episodes: list[Steps], level: _Level) -> Iterator[float]:
        """Traces episodes once, both to measure and to extend them. Yields how many it did since its last yield."""
        places = {steps: level.places[steps] for steps in episodes}
        grows = functools.partial(self._add_candidate, tracer, level) if level.unmeasured else None
        for batch in place_batches(tracer, places, self._scope.usable, self._scope.lowest_rank_to_try, grows):
            propose(batch, self._test, level.needed, level.proposals)
            yield batch.episodes_done

    def _add_candidate(self, tracer: Tracer, level: _Level, steps: Steps, total: Totals) -> bool:
        """Returns whether the episode, now that it has been counted, is still worth extending."""
        link, total = level.unmeasured[steps].link, scaled_totals(tracer, total)
        figures = Figures(steps, *total, (link,))
        support = effective_support(total.repeats, self._test.all_sequences)
        sample = self._samples.smallest_with(self._sampled_occurrences // _SMALLER_FOR_JUDGING, out_of=support)
        self.candidates[steps] = Candidate(figures, level.was_needed, sample)
        is_frequent = self._test.is_frequent(total.support, total.sequences)
        return is_frequent and self._test.is_evident(figures, link, level.was_needed)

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
