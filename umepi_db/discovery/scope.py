"""Which episodes a request asks about, in a tracer's event numbers."""

from collections.abc import Iterator

from umepi_db.discovery.request import DiscoverRequest
from umepi_db.discovery.significance import SignificanceTest
from umepi_db.tracing.rooms import Place, places_in
from umepi_db.tracing.steps import Steps, events_of, length
from umepi_db.tracing.totals import totals
from umepi_db.tracing.tracer import Tracer


class Scope:
    def __init__(self, request: DiscoverRequest, tracer: Tracer, least_support: int) -> None:
        number = tracer.events.numbers
        self._tracer = tracer
        self.shape = "serial" if request.ordered else request.shape
        self._first = None if request.starts_with is None else number[request.starts_with]
        self._last = None if request.ends_with is None else number[request.ends_with]
        self.anchors = frozenset(number[name] for name in request.required_events)
        """The events that every episode must have, because of --contains, --starts-with or --ends-with."""
        excluded = {number[name] for name in request.exclude}
        self.usable = [
            e for e, count in enumerate(tracer.events.counts) if count >= least_support and e not in excluded
        ]
        """The events that may be added to an episode."""

    def seeds(self, test: SignificanceTest, most: int) -> list[Steps]:
        """The episodes to start from: every single event or, if there are anchors, their commonest arrangements."""
        if not self.anchors:
            return [((event,),) for event in self.usable]
        seeds = self._first_seeds()
        for anchor in sorted(self.anchors - events_of(seeds[0])):
            grown = sorted({grown for steps in seeds for grown in self._with_anchor(steps, anchor)})
            counted = zip(totals(self._tracer, grown, sums_utility=False), grown, strict=True)
            frequent = [(-total.support, steps) for total, steps in counted if test.is_frequent(*total[:2])]
            seeds = [steps for _, steps in sorted(frequent)[:most]]
        return seeds

    def allows(self, place: Place) -> bool:
        """Nothing goes before the event that must start an episode, or after the one that must end it."""
        is_before, is_after = place.position == 0, place.position == 2 * len(place.steps)
        return not (is_before and self._first is not None) and not (is_after and self._last is not None)

    def places(self, steps: Steps) -> Iterator[Place]:
        """Where an episode may take one more event."""
        for place in places_in(steps, self.shape):
            # Without anchors, `A -> B` is an extension of A, so it must not be counted as one of B too.
            if self.allows(place) and (self.anchors or place.position or length(steps) > 1):
                yield place

    def _with_anchor(self, steps: Steps, anchor: int) -> Iterator[Steps]:
        """Each way to add an anchor after which the episode still starts and ends with the events that it must."""
        for place in places_in(steps, self.shape):
            grown = place.filled(anchor)
            events = events_of(grown)
            if self._first not in events - set(grown[0]) and self._last not in events - set(grown[-1]):
                yield grown

    def _first_seeds(self) -> list[Steps]:
        """One anchor alone. If the same event must start and end an episode, then also `A -> A`."""
        step = (min(self.anchors) if self._first is None else self._first,)
        is_round_trip = self._first is not None and self._first == self._last and self.shape != "simultaneous"
        return [(step,), (step, step)] if is_round_trip else [(step,)]
