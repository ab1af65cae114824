"""Which episodes a request asks about, in a tracer's event numbers."""

from collections.abc import Iterator

from umepi_db.discovery.request import DiscoverRequest
from umepi_db.discovery.significance import SignificanceTest
from umepi_db.tracing.lift import Place, totals
from umepi_db.tracing.tracer import Steps, Tracer, events_of, length


class Scope:
    def __init__(self, request: DiscoverRequest, tracer: Tracer, least_support: int) -> None:
        number = tracer.numbers
        self._tracer = tracer
        self._shape = "serial" if request.ordered else request.shape
        self._first = None if request.starts_with is None else number[request.starts_with]
        self._last = None if request.ends_with is None else number[request.ends_with]
        self.anchors = frozenset(number[name] for name in request.required_events)
        excluded = {number[name] for name in request.exclude}
        self.usable = [e for e, count in enumerate(tracer.counts) if count >= least_support and e not in excluded]

    def seeds(self, test: SignificanceTest, most: int) -> list[Steps]:
        """Where a search starts: every event; or, where some are required, the commonest arrangements of just those."""
        if not self.anchors:
            return [((event,),) for event in self.usable]
        seeds = self._first_seeds()
        for anchor in sorted(self.anchors - events_of(seeds[0])):
            grown = sorted({grown for steps in seeds for grown in self._with_anchor(steps, anchor)})
            counted = zip(totals(self._tracer, grown, None), grown, strict=True)
            frequent = [(-total.support, steps) for total, steps in counted if test.is_frequent(*total[:2])]
            seeds = [steps for _, steps in sorted(frequent)[:most]]
        return seeds

    def allows(self, place: Place) -> bool:
        """Nothing goes before the event that must start an episode, or after the one that must end it."""
        is_before, is_after = place.position == 0, place.position == 2 * len(place.steps)
        return not (is_before and self._first is not None) and not (is_after and self._last is not None)

    def places(self, steps: Steps) -> Iterator[Place]:
        """Where an episode may take one more event."""
        # A search from every event meets `A -> B` after A, and need not look before B.
        may_go_before = self.anchors or length(steps) > 1
        return (
            place for place in self._shaped_places(steps) if self.allows(place) and (place.position or may_go_before)
        )

    def lowest_event(self, place: Place) -> int:
        """A search from every event meets `{A, B}` beside A, and need not look for A beside B."""
        return place.own_events[0] if place.own_events and length(place.steps) == 1 and not self.anchors else 0

    def _with_anchor(self, steps: Steps, anchor: int) -> Iterator[Steps]:
        """Each way to add a required event that leaves the first and the last where they belong."""
        for place in self._shaped_places(steps):
            grown = place.filled(anchor)
            elsewhere = events_of(grown)
            if self._first not in elsewhere - set(grown[0]) and self._last not in elsewhere - set(grown[-1]):
                yield grown

    def _first_seeds(self) -> list[Steps]:
        """One required event. Only an event that must both start and end an episode may stand in it twice."""
        step = (min(self.anchors) if self._first is None else self._first,)
        is_round_trip = self._first is not None and self._first == self._last and self._shape != "simultaneous"
        return [(step,), (step, step)] if is_round_trip else [(step,)]

    def _shaped_places(self, steps: Steps) -> Iterator[Place]:
        for position in range(2 * len(steps) + 1):
            if self._shape != ("serial" if position % 2 else "simultaneous"):
                yield Place(steps, position)
