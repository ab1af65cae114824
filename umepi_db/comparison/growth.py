"""Grows episodes an event at a time, for as long as that makes the difference between the groups clearer."""

from collections import Counter
from collections.abc import Callable, Iterable

from umepi_db.comparison.classes import Classes
from umepi_db.comparison.request import CompareRequest
from umepi_db.runtime.templates import as_list
from umepi_db.tracing.lift import Place
from umepi_db.tracing.room_counts import counting_batches
from umepi_db.tracing.tracer import Steps, events_of, length

# The episodes kept at each length, and how many times as many are proposed to choose them from.
_BEAM, _PROPOSED = 100, 30
# With less evidence than this an extension is not looked at.
_SOME_EVIDENCE = 3.0
# One event that differs makes every episode with it differ. So each event gets only this many places in the beam,
# or more where there are too few event types to fill it.
_MOST_FOR_AN_EVENT = 30


class Growth:
    def __init__(self, classes: Classes, request: CompareRequest, usable: list[int], least_cases: int) -> None:
        self._classes, self._request, self._usable, self._least_cases = classes, request, usable, least_cases
        self._singles: list[Steps] = [((event,),) for event in usable]
        self._places_of_pairs: list[Place] | None = None

    def grow(self, tick: Callable[[], None]) -> list[int]:
        """The keys of the episodes that are worth a test, given the picks so far."""
        keys = self._classes.add(self._singles)
        evidence, frontier = self._evidence(keys), self._singles
        for events in range(2, self._request.max_length + 1):
            if events > 2:
                table, places = "extension_cases", self._count(frontier, "extension_cases", tick)
            else:  # pairs are by far the most work, and the same after every pick
                self._places_of_pairs = self._places_of_pairs or self._count(frontier, "pair_cases", tick)
                table, places = "pair_cases", self._places_of_pairs
            if not (frontier := self._choose(table, places, evidence) if places else []):
                break
            tick()
            keys += (new := self._classes.add(frontier))
            evidence |= self._evidence(new)
        return keys

    def _evidence(self, keys: list[int]) -> dict[Steps, float]:
        found = self._classes.differences(keys, is_split=True)
        return {self._classes.episodes[key]: max(each.evidence for each in found[key]) for key in found}

    def _count(self, frontier: list[Steps], table: str, tick: Callable[[], None]) -> list[Place]:
        """Fills the table with the cases of each extension. Returns the places, by their numbers there."""
        tracer, numbered = self._classes.tracer, list[Place]()
        is_started = False
        for keys in tracer.trace(dict(enumerate(frontier)), None):
            places = [(key, place) for key in keys for place in self._places(frontier[key])]
            for sql, batch in counting_batches(tracer, self._usable, places):
                lowest = as_list([number, _lowest_event(place)] for number, place in batch.items())
                values = {"places": lowest, "offset": len(numbered), "least_cases": self._least_cases}
                keep = sql.insert if is_started else sql.create
                keep(tracer.table(table), "comparison/grow:extension_cases", **values)
                is_started = True
                tick()
            numbered += (place for _, place in places)
        return numbered

    def _places(self, steps: Steps) -> Iterable[Place]:
        # A search from every event meets `A -> B` after A, and need not look before B.
        for position in range(length(steps) == 1, 2 * len(steps) + 1):
            if self._request.shape != ("serial" if position % 2 else "simultaneous"):
                yield Place(steps, position)

    def _choose(self, table: str, places: list[Place], known: dict[Steps, float]) -> list[Steps]:
        """The clearest of those that differ more than the episode that they extend, and than any of their events."""
        tracer = self._classes.tracer
        values = {"extension_cases": tracer.table(table), "least_evidence": _SOME_EVIDENCE, "most": _PROPOSED * _BEAM}
        chosen: dict[Steps, None] = {}
        uses: Counter[int] = Counter()
        most_uses = max(_MOST_FOR_AN_EVENT, 5 * _BEAM // len(self._usable))
        for extension, evidence in tracer.sql.rows("comparison/grow:best", **values):
            place, event = places[extension // len(tracer.names)], extension % len(tracer.names)
            steps = place.filled(event)
            parts = [place.steps, *(((each,),) for each in events_of(steps))]
            is_clearer = evidence > max(known.get(part, 0) for part in parts)
            has_room = max(uses[each] for each in events_of(steps)) < most_uses
            if (
                event not in place.own_events
                and steps not in chosen
                and is_clearer
                and has_room
                and len(chosen) < _BEAM
            ):
                chosen[steps] = None
                uses.update(events_of(steps))
        return list(chosen)


def _lowest_event(place: Place) -> int:
    """Likewise it meets `{A, B}` beside A, and need not look for A beside B."""
    return place.own_events[0] + 1 if place.own_events and length(place.steps) == 1 else 0
