"""Grows episodes an event at a time, for as long as that makes the difference between the groups clearer."""

from collections import Counter
from collections.abc import Callable, Mapping
from typing import NamedTuple

from umepi_db.comparison.classes import Classes
from umepi_db.comparison.request import CompareRequest
from umepi_db.comparison.shard_cases import ShardCases
from umepi_db.tracing.crew import Tables
from umepi_db.tracing.room_counts import Counting, place_batches
from umepi_db.tracing.rooms import Place, places_in
from umepi_db.tracing.shard import Shard
from umepi_db.tracing.steps import Steps, events_of
from umepi_db.tracing.tracer import Tracer

# How many episodes of each length are kept, and how many times that number are proposed to choose from.
_BEAM, _PROPOSALS_PER_BEAM = 100, 30
# With less evidence than this an extension is not looked at.
_SOME_EVIDENCE = 3.0
# If one event differs between the groups, so does every episode with it. So an event may be in only this many episodes
# of the beam. The limit rises if there are too few event types to fill the beam otherwise.
_MOST_PER_EVENT = 30


class _Proposal(NamedTuple):
    place: Place
    event: int
    evidence: float


def events_in_enough_cases(tracer: Tracer, least_cases: int) -> list[int]:
    cases: Counter[int] = Counter()
    for answer in tracer.ask(_cases_of_events):
        cases.update(answer)
    return sorted(event for event, count in cases.items() if count >= least_cases)


class Growth:
    def __init__(self, classes: Classes, request: CompareRequest, usable: list[int], least_cases: int) -> None:
        self._classes, self._request, self._usable, self._least_cases = classes, request, usable, least_cases
        self._singles: list[Steps] = [((event,),) for event in usable]
        self._ranks = {event: rank for rank, event in enumerate(usable)}

    def grow(self, tick: Callable[[], None]) -> list[int]:
        """The keys of the episodes that are worth a test, given the picks so far."""
        keys = self._classes.add(self._singles)
        evidence, frontier = self._evidence(keys), self._singles
        for _ in range(self._request.max_length - 1):
            if not (frontier := self._choose_beam(self._propose(frontier, tick), evidence)):
                break
            tick()
            keys += (new := self._classes.add(frontier))
            evidence |= self._evidence(new)
        return keys

    def _evidence(self, keys: list[int]) -> dict[Steps, float]:
        found = self._classes.differences(keys, is_split=True)
        return {self._classes.episodes[key]: max(each.evidence for each in found[key]) for key in found}

    def _propose(self, frontier: list[Steps], tick: Callable[[], None]) -> list[_Proposal]:
        """The extensions with most evidence, best first."""
        classes, margins = self._classes, self._classes.margins(is_split=True)
        (shares,) = classes.tracer.sql.row("comparison/grow:class_shares", margins=margins)
        places = {
            steps: [place for place in places_in(steps, self._request.shape) if not place.is_before_single_event]
            for steps in frontier
        }
        most, proposed = _PROPOSALS_PER_BEAM * _BEAM, list[_Proposal]()
        for batch in place_batches(
            classes.tracer, places, self._usable, lambda place: place.lowest_rank_to_try(self._ranks)
        ):
            with classes.tracer.gather(_extension_sums, batch.counting, classes.picks, shares) as sql:
                rows = sql.rows(
                    "comparison/grow:best",
                    margins=margins,
                    least_cases=self._least_cases,
                    least_evidence=_SOME_EVIDENCE,
                    most=most,
                )
            for key, evidence in rows:
                place, rank = divmod(key, len(self._usable))
                proposed.append(_Proposal(batch.places[place], self._usable[rank], evidence))
            tick()
        return sorted(proposed, key=lambda each: -each.evidence)[:most]

    def _choose_beam(self, proposed: list[_Proposal], known: dict[Steps, float]) -> list[Steps]:
        """Each extension needs more evidence than the episode that it extends, and than any event in it."""
        chosen: dict[Steps, None] = {}
        uses: Counter[int] = Counter()
        most_uses = max(_MOST_PER_EVENT, 5 * _BEAM // len(self._usable))
        for place, event, evidence in proposed:
            steps = place.filled(event)
            parts = [place.steps, *(((each,),) for each in events_of(steps))]
            is_clearer = evidence > max(known.get(part, 0) for part in parts)
            is_varied = max(uses[each] for each in events_of(steps)) < most_uses
            is_new = event not in place.own_events and steps not in chosen
            if is_new and is_clearer and is_varied and len(chosen) < _BEAM:
                chosen[steps] = None
                uses.update(events_of(steps))
        return list(chosen)


def _cases_of_events(shard: Shard) -> dict[int, int]:
    return dict(shard.sql.rows("comparison/grow:event_cases"))


def _extension_sums(shard: Shard, counting: Counting, picks: Mapping[int, Steps], shares: str) -> Tables:
    classes, sql = ShardCases.of(shard).classes(picks), counting.prepare(shard)
    cases = sql.query("comparison/grow:extension_cases")
    return {
        "extension_sums": sql.query(
            "comparison/grow:extension_sums", extension_cases=cases, classes=classes, shares=shares
        )
    }
