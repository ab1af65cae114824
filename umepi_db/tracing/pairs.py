"""Where a search looks for pairs. That takes most of its time, so common events are followed in a sample.

A sample would miss a rare event that goes with a common one. So such a pair is found from its rare event, which is
followed in more of the data and looks to both sides.
"""

import bisect
import itertools
from collections.abc import Mapping

from umepi_db.tracing.rooms import Place, places_in
from umepi_db.tracing.samples import SHRINKING, Samples, by_tracer
from umepi_db.tracing.steps import Steps
from umepi_db.tracing.totals import totals
from umepi_db.tracing.tracer import Tracer

# An event may be common only because a few sequences repeat it. So a sample must have it in this many sequences, or in
# half of those that it holds.
_ENOUGH_SEQUENCES = 30


class PairSearch:
    def __init__(self, samples: Samples, counts: Mapping[int, int], shape: str | None, *, by_chance: float) -> None:
        """`counts` says how common each usable event is.

        An event's sample is so large that chance alone would put it `by_chance` times beside one that is as common.
        """
        points = samples.whole.layout.time_points
        common = {event: count for event, count in counts.items() if count**2 / points >= SHRINKING * by_chance}
        tracers = dict.fromkeys(counts, samples.whole)
        # Otherwise it would cost the rare events more to look to both sides than the samples save.
        if 3 * sum(common.values()) >= sum(counts.values()):
            tracers |= {event: samples.smallest_with(by_chance, out_of=n**2 / points) for event, n in common.items()}
        unsure = list(counts)
        while unsure := [*itertools.chain(*by_tracer(unsure, tracers.__getitem__, _in_few_sequences))]:
            tracers |= {event: samples.larger_than(tracers[event]) for event in unsure}
        self.usable = sorted(counts, key=lambda event: (-tracers[event].share, counts[event], event))
        """An event's rank is its index here."""
        self._ranks = {event: rank for rank, event in enumerate(self.usable)}
        self._shrinking = [1 / tracers[event].share for event in self.usable]
        # Common events come first. Their pairs are worth most, so that many later ones can be dropped early.
        self.frontier: dict[Steps, Tracer] = {((event,),): tracers[event] for event in self.usable[::-1]}
        self.places = {
            steps: [each for each in places_in(steps, shape) if self.lowest_rank(each) < len(tracers)]
            for steps in self.frontier
        }

    def lowest_rank(self, place: Place) -> int:
        """Of two events with the same sample, `A -> B` is found after A, and `{A, B}` with the rarer one."""
        rank = self._ranks[place.steps[0][0]]
        if place.own_events:
            return rank + 1
        first_to_try = bisect.bisect_right if place.position == 0 else bisect.bisect_left
        return first_to_try(self._shrinking, self._shrinking[rank])


def _in_few_sequences(tracer: Tracer, events: list[int]) -> list[int]:
    if tracer.share == 1:
        return []
    enough = min(_ENOUGH_SEQUENCES, tracer.share * tracer.all_sequences / 2)
    counted = totals(tracer, [((event,),) for event in events], sums_utility=False)
    return [event for event, total in zip(events, counted, strict=True) if total.sequences < enough]
