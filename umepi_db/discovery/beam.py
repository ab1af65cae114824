"""Chooses which of the proposed extensions are measured and grown further."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping

from umepi_db.discovery.candidates import Candidate
from umepi_db.discovery.extensions import Extension
from umepi_db.discovery.significance import SignificanceTest
from umepi_db.tracing.samples import Samples
from umepi_db.tracing.steps import Steps, events_of, length
from umepi_db.tracing.tracer import Tracer

# The beam for pairs has this many episodes for each one that --top-k asks for, within these limits.
_BEAM_PER_PICK, _NARROWEST_BEAM, _WIDEST_BEAM = 15, 300, 3000

# For longer episodes, the beam has this many for each event type, but between a quarter and a half of the beam for
# pairs. With few event types, a wider one would fill up with variants of the same episodes.
_LATER_BEAM_PER_EVENT_TYPE = 3

# A common episode is judged in a sample that keeps at least this many of its occurrences. To extend it, the sample must
# also keep this many for each event type: the more types there are, the fewer rooms each of them fills.
SAMPLED_OCCURRENCES, _SAMPLED_PER_EVENT_TYPE = 150, 0.5

# An extension is not worth a larger sample if it cannot get back to this share of what one of its parts was worth.
_LEAST_SHARE_OF_PEAK = 0.1

# An extension is crowded if each of its events is already in this many better extensions, times its number of events.
# A narrower beam lowers the limit in proportion. Crowded extensions get only what the others leave of the beam.
_CROWD = 3

# Extensions below --min-lift come last, and may fill this share of the beam at most.
_WEAK_SHARE = 0.2

# The episodes of a beam may have this many occurrences in all, or this many for each instance in the data.
_MOST_OCCURRENCES, _MOST_OCCURRENCES_PER_INSTANCE = 200_000, 2


class Beam:
    def __init__(self, samples: Samples, test: SignificanceTest, event_types: int, top_k: int, max_length: int) -> None:
        self._samples, self._test, self._top_k, self._max_length = samples, test, top_k, max_length
        self.width = min(max(_BEAM_PER_PICK * top_k, _NARROWEST_BEAM), _WIDEST_BEAM)
        self._later_width = min(self.width // 2, max(_LATER_BEAM_PER_EVENT_TYPE * event_types, self.width // 4))
        self._sampled_occurrences = max(SAMPLED_OCCURRENCES, _SAMPLED_PER_EVENT_TYPE * event_types)
        self.extensions: dict[Steps, Extension] = {}
        """Those that are in it now. At first there are none."""
        self._peaks: dict[Steps, float] = {}
        """For each of them, the most that it or an episode that it grew from was worth."""
        self.passed_over: list[Extension] = []
        """The strong extensions of every length so far that it had no room for."""

    def advance(self, proposed: list[Extension], candidates: Mapping[Steps, Candidate]) -> dict[Steps, Tracer]:
        """Moves on to the next length. Returns its episodes, each with the tracer to extend it in."""
        new = [each for each in self._hopeful(proposed, candidates.values()) if each.steps not in candidates]
        chosen = self._varied(new, self._later_width if self.extensions else self.width)
        self.extensions = {each.steps: each for each in self._affordable(chosen)}
        self.passed_over += (each for each in new if each.is_strong and each.steps not in self.extensions)
        self._peaks = {
            steps: max(each.worth * each.is_strong, self._peaks.get(each.parent, 0))
            for steps, each in self.extensions.items()
        }
        return {steps: self._sample_for(each) for steps, each in self.extensions.items()}

    def _hopeful(self, proposed: list[Extension], candidates: Iterable[Candidate]) -> Iterator[Extension]:
        """Leaves out the extensions that could hardly lead to a row of the list."""
        floor = self._worth_of_last_row(candidates)
        for each in proposed:
            # Further events are taken to add as much as its own. A more valuable event has extensions of its own.
            at_best = each.worth * self._max_length / length(each.steps)
            has_dwindled = at_best < _LEAST_SHARE_OF_PEAK * self._peaks.get(each.parent, 0)
            if at_best >= floor and not (has_dwindled and self._needs_more_data(each)):
                yield each

    def _worth_of_last_row(self, candidates: Iterable[Candidate]) -> float:
        """About the least that it takes to get on the list: pairs with no event in common would fill it already."""
        pairs = [
            each.figures
            for each in candidates
            if length(each.steps) == 2 and self._test.is_passed_by(each.figures, each.needed)
        ]
        taken, rows = set[int](), 0
        for pair in sorted(pairs, key=lambda pair: -pair.excess_utility):
            if taken.isdisjoint(pair.events):
                taken, rows = taken | pair.events, rows + 1
                if rows == self._top_k:
                    return pair.excess_utility
        return 0

    def _varied(self, proposed: Iterable[Extension], width: int) -> list[Extension]:
        """Takes the best extensions, but prefers those with an event that few of the better ones have."""
        fresh: list[Extension] = []
        crowded: list[Extension] = []
        weak: list[Extension] = []
        seen: set[Steps] = set()
        uses: Counter[int] = Counter()
        for extension in proposed:
            if extension.steps in seen:
                continue
            seen.add(extension.steps)
            events = events_of(extension.steps)
            if not extension.is_strong:
                weak.append(extension)
            elif min(uses[event] for event in events) >= _CROWD * len(events) * width / self.width:
                crowded.append(extension)
            else:
                fresh.append(extension)
                uses.update(events)
        return [*fresh, *crowded, *weak[: int(_WEAK_SHARE * width)]][:width]

    def _affordable(self, chosen: list[Extension]) -> Iterator[Extension]:
        left: float = max(_MOST_OCCURRENCES, _MOST_OCCURRENCES_PER_INSTANCE * self._samples.whole.events.instances)
        for extension in chosen:
            if (occurrences := extension.link.held * self._sample_for(extension).share) <= left:
                yield extension
                left -= occurrences

    def _needs_more_data(self, extension: Extension) -> bool:
        return self._sample_for(extension).share > self._sample_for(self.extensions[extension.parent]).share

    def _sample_for(self, extension: Extension) -> Tracer:
        return self._samples.smallest_with(self._sampled_occurrences, out_of=extension.effective_support)
