"""Grows episodes an event at a time, for as long as the added event beats chance."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass

from umepi_db.discovery.candidates import Candidate, scaled_up
from umepi_db.discovery.extensions import Extension, Proposals, propose
from umepi_db.discovery.scope import Scope
from umepi_db.discovery.significance import SignificanceTest
from umepi_db.tracing.evidence import evidence_needed, telling_occurrences
from umepi_db.tracing.lift import Figures, Place, Totals, measure, totals_of_batch
from umepi_db.tracing.samples import Samples, by_tracer
from umepi_db.tracing.tracer import Steps, Tracer, events_of, length

# The episodes kept at each length: so many for each that is asked for, within these limits.
_BEAM_FOR_A_PICK, _NARROWEST_BEAM, _WIDEST_BEAM = 15, 300, 3000

# Beyond pairs the beam is half as wide. Few event types make little but variants of each other, so it then narrows
# further, to so many episodes for each event type, but not to less than a quarter.
_LATER_BEAM = 3

# How many times as many are proposed, to choose a varied beam from.
_PROPOSED = 10

# A common episode is followed in a sample that holds at least the greater of these: a number of its occurrences, and
# so many for each event type, since each event then fills fewer rooms.
_SAMPLED_OCCURRENCES, _SAMPLED_FOR_AN_EVENT_TYPE = 150, 8

# To judge an episode takes fewer occurrences than to find its extensions, by this factor.
_JUDGED_ON_LESS = 2

# An extension waits for a spare place once each of its events is in so many better ones, times its length.
_CROWD = 3

# The share of the beam that extensions below --min-lift may take, where places are spare.
_WEAK_SHARE = 0.2

# The occurrences that are traced for a beam are limited to the greater of these: a number, and so many
# for each instance in the data.
_OCCURRENCES, _OCCURRENCES_FOR_AN_INSTANCE = 200_000, 2


@dataclass
class _Level:
    """The episodes of one length, while they are measured and extended."""

    places: dict[Steps, list[Place]]
    unmeasured: dict[Steps, Extension]
    """How each was proposed. The seeds were not."""
    was_needed: float
    """The evidence that was asked of them."""
    needed: float
    """The evidence that is asked of their extensions."""
    proposals: Proposals


class Growth:
    def __init__(self, tracer: Tracer, scope: Scope, significance: SignificanceTest, top_k: int) -> None:
        self._tracer, self._scope, self._significance = tracer, scope, significance
        self._beam = min(max(_BEAM_FOR_A_PICK * top_k, _NARROWEST_BEAM), _WIDEST_BEAM)
        self._later_beam = min(self._beam // 2, max(_LATER_BEAM * len(scope.usable), self._beam // 4))
        self._samples = Samples(tracer)
        self._enough = max(_SAMPLED_OCCURRENCES, _SAMPLED_FOR_AN_EVENT_TYPE * len(scope.usable))
        self.candidates: dict[Steps, Candidate] = {}

    def grow(self, max_length: int, tick: Callable[[float], None]) -> None:
        """Fills `candidates`. `tick` is called often with the share that is done."""
        whole = self._tracer
        seeds = [steps for steps in self._scope.seeds(self._significance, self._beam) if length(steps) <= max_length]
        for figures in measure(whole, [steps for steps in seeds if length(steps) > 1]):
            self.candidates[figures.steps] = Candidate(figures, evidence_needed(len(seeds)), whole, has_all_links=True)
        # The seeds are never sampled: that is the only chance for a rare event to join a popular one.
        frontier, unmeasured = dict.fromkeys(seeds, whole), dict[Steps, Extension]()
        needed, done = 0.0, 0.0
        while frontier:
            places = {
                steps: list(self._scope.places(steps)) if length(steps) < max_length else [] for steps in frontier
            }
            # Longer episodes are chosen from the shorter, so what was tried for those counts for them too.
            all_places = sum(map(len, places.values()))
            was_needed, needed = needed, max(needed, evidence_needed(all_places * len(self._scope.usable)))
            level = _Level(places, unmeasured, was_needed, needed, Proposals(_PROPOSED * self._beam, all_places))
            # Pairs take about half of the time, and each further length less.
            share = (1 - done) / (4 if done else 2)
            for tracer, episodes in by_tracer(frontier, frontier.__getitem__).items():
                for part in self._visit(tracer, episodes, level):
                    done += share * part / len(frontier)
                    tick(done)
            beam = self._later_beam if unmeasured else self._beam
            unmeasured = {each.steps: each for each in self._choose(level.proposals.best, beam)}
            frontier = {steps: self._sample_for(each) for steps, each in unmeasured.items()}

    def _visit(self, tracer: Tracer, episodes: list[Steps], level: _Level) -> Iterator[float]:
        """Traces episodes once, both to measure and to extend them. Yields how many more are done."""
        for keys in tracer.trace(dict(enumerate(episodes))):
            if level.unmeasured:
                counted = totals_of_batch(tracer, keys)
                growing = sorted(
                    key for key, total in counted.items() if self._add(tracer, level, episodes[key], total)
                )
            else:
                growing = sorted(keys, key=lambda key: -tracer.counts[episodes[key][0][0]])
            places = [(key, place) for key in growing for place in level.places[episodes[key]]]
            if places:
                for part in propose(tracer, places, self._scope, self._significance, level.needed, level.proposals):
                    yield part * len(keys)

    def _add(self, tracer: Tracer, level: _Level, steps: Steps, total: Totals) -> bool:
        """Makes a candidate of an extension, and says whether its own figures bear it out."""
        link, total = level.unmeasured[steps].link, scaled_up(tracer, total)
        figures = Figures(steps, *total, (link,))
        telling = telling_occurrences(total.repeats, self._significance.all_sequences)
        sample = self._samples.keeping(self._enough // _JUDGED_ON_LESS, of=telling)
        self.candidates[steps] = Candidate(figures, level.was_needed, sample)
        is_frequent = self._significance.is_frequent(total.support, total.sequences)
        return is_frequent and self._significance.is_evident(figures, link, level.was_needed)

    def _sample_for(self, extension: Extension) -> Tracer:
        return self._samples.keeping(self._enough, of=extension.telling)

    def _choose(self, proposed: Iterable[Extension], beam: int) -> list[Extension]:
        """The best, but first those that bring in an event which few of the better ones have."""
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
        room: float = max(_OCCURRENCES, _OCCURRENCES_FOR_AN_INSTANCE * sum(self._tracer.counts))
        for extension in [*fresh, *crowded, *weak[: int(_WEAK_SHARE * beam)]][:beam]:
            if (occurrences := extension.link.held * self._sample_for(extension).share) <= room:
                kept.append(extension)
                room -= occurrences
        return kept
