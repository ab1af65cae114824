"""Grows episodes an event at a time, for as long as that makes the difference between the groups clearer."""

from collections import Counter
from collections.abc import Callable

from umepi_db.comparison.classes import Classes
from umepi_db.comparison.request import CompareRequest
from umepi_db.runtime.templates import as_list
from umepi_db.tracing.room_counts import counting_batches
from umepi_db.tracing.rooms import Place, places_in
from umepi_db.tracing.steps import Steps, events_of

# How many episodes of each length are kept, and how many times that number are proposed to choose from.
_BEAM, _PROPOSALS_PER_BEAM = 100, 30
# With less evidence than this an extension is not looked at.
_SOME_EVIDENCE = 3.0
# If one event differs between the groups, so does every episode with it. So an event may be in only this many episodes
# of the beam. The limit rises if there are too few event types to fill the beam otherwise.
_MOST_PER_EVENT = 30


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
                table, places = "extension_cases", self._count_extensions(frontier, "extension_cases", tick)
            else:  # pairs are by far the most work, and the same after every pick
                self._places_of_pairs = self._places_of_pairs or self._count_extensions(frontier, "pair_cases", tick)
                table, places = "pair_cases", self._places_of_pairs
            if not (frontier := self._choose_beam(table, places, evidence) if places else []):
                break
            tick()
            keys += (new := self._classes.add(frontier))
            evidence |= self._evidence(new)
        return keys

    def _evidence(self, keys: list[int]) -> dict[Steps, float]:
        found = self._classes.differences(keys, is_split=True)
        return {self._classes.episodes[key]: max(each.evidence for each in found[key]) for key in found}

    def _count_extensions(self, frontier: list[Steps], table: str, tick: Callable[[], None]) -> list[Place]:
        """Fills the table with the cases of each extension. Returns the places, by their numbers there."""
        tracer, numbered = self._classes.tracer, list[Place]()
        cases = tracer.batched_table(table)
        for keys in tracer.trace(dict(enumerate(frontier)), None):
            places = [
                (key, place)
                for key in keys
                for place in places_in(frontier[key], self._request.shape)
                if not place.is_before_single_event
            ]
            for values, batch in counting_batches(tracer, self._usable, places):
                cases.add(
                    "comparison/grow:extension_cases",
                    **values,
                    places=as_list([number, place.lowest_event_to_try] for number, place in batch.items()),
                    offset=len(numbered),
                    least_cases=self._least_cases,
                )
                tick()
            numbered += (place for _, place in places)
        return numbered

    def _choose_beam(self, table: str, places: list[Place], known: dict[Steps, float]) -> list[Steps]:
        """The extensions with most evidence. Each needs more than the episode it extends, and than any event in it."""
        tracer = self._classes.tracer
        values = {
            "extension_cases": tracer.table(table),
            "least_evidence": _SOME_EVIDENCE,
            "most": _PROPOSALS_PER_BEAM * _BEAM,
        }
        chosen: dict[Steps, None] = {}
        uses: Counter[int] = Counter()
        most_uses = max(_MOST_PER_EVENT, 5 * _BEAM // len(self._usable))
        for extension, evidence in tracer.sql.rows("comparison/grow:best", **values):
            place, event = places[extension // len(tracer.names)], extension % len(tracer.names)
            steps = place.filled(event)
            parts = [place.steps, *(((each,),) for each in events_of(steps))]
            is_clearer = evidence > max(known.get(part, 0) for part in parts)
            is_varied = max(uses[each] for each in events_of(steps)) < most_uses
            is_new = event not in place.own_events and steps not in chosen
            if is_new and is_clearer and is_varied and len(chosen) < _BEAM:
                chosen[steps] = None
                uses.update(events_of(steps))
        return list(chosen)
