"""Grows episodes an event at a time, for as long as that makes the difference between the groups clearer."""

import itertools
from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import NamedTuple

from umepi_db.comparison.classes import Classes
from umepi_db.comparison.evidence import NEAR_SHARE, evidence_for_length, scaled_up
from umepi_db.comparison.extensions import MOST_PROPOSALS, Extensions, Proposal, best_first
from umepi_db.comparison.request import CompareRequest
from umepi_db.tracing.pairs import PairSearch
from umepi_db.tracing.rooms import places_in
from umepi_db.tracing.samples import Samples, by_tracer
from umepi_db.tracing.shard import Shard
from umepi_db.tracing.steps import Steps, events_of
from umepi_db.tracing.tracer import Tracer

# How many episodes of each length are kept.
_BEAM = 100
# If one event differs between the groups, so does every episode with it. So an event may be in only this many episodes
# of the beam. The limit rises if there are too few event types to fill the beam otherwise.
_MOST_PER_EVENT = 30
# With two groups of equal size, this many cases with an episode show the smallest difference that is listed. A sample
# keeps that many of a pair, and of any extension that this share of its parent's cases show.
_TELLING_CASES, _SMALL_SHARE = 400, 0.1


class Estimate(NamedTuple):
    evidence: float
    odds_ratio: float


def cases_of_events(tracer: Tracer) -> list[tuple[int, int]]:
    """Each event with the number of cases that have it."""
    cases: Counter[int] = Counter()
    for answer in tracer.ask(_cases_of_events):
        cases.update(answer)
    return sorted(cases.items())


def _cases_of_events(shard: Shard) -> dict[int, int]:
    return dict(shard.sql.rows("comparison/grow:event_cases"))


class Growth:
    def __init__(
        self,
        classes: Classes,
        request: CompareRequest,
        usable: Mapping[int, int],
        group_sizes: Sequence[int],
        least_cases: int,
        event_types: int,
    ) -> None:
        """`usable` is a part of `cases_of_events`."""
        self._classes, self._request = classes, request
        self._extensions, self._samples = Extensions(classes, least_cases), Samples(classes.tracer)
        smallest = min(group_sizes) / sum(group_sizes)
        self._telling_cases = _TELLING_CASES / (4 * smallest * (1 - smallest))
        self._nearly_enough = NEAR_SHARE * evidence_for_length(2, event_types, classes.group_count)
        self._search = PairSearch(self._samples, usable, request.shape, by_chance=self._telling_cases)
        self._tracers: dict[Steps, Tracer] = {}
        self._pairs: list[Proposal] | None = None
        """The pairs that could pass before any split, unless they are too many to have all been proposed."""

    def grow(self, tick: Callable[[], None]) -> list[int]:
        """The keys of the episodes that are worth a test, given the picks so far."""
        keys, beam = self._classes.add(self._search.frontier), list[Proposal]()
        for _ in range(self._request.max_length - 1):
            if not (beam := self._choose_beam(self._propose_longer(beam, tick) if beam else self._propose_pairs(tick))):
                break
            tick()
            self._choose_samples(beam)
            keys += self._classes.add(each.steps for each in beam)
        return keys

    def is_sampled(self, key: int) -> bool:
        return self._tracer_of(key).share < 1

    def estimates(self, keys: Iterable[int]) -> dict[int, Estimate]:
        """The clearest difference of each episode, given the picks so far. A very common one is weighed in a sample."""

        def weigh(tracer: Tracer, own: list[int]) -> list[tuple[int, Estimate]]:
            found = self._classes.differences(own, is_split=True, sample=tracer)
            clearest = {key: max(found[key], key=lambda each: each.evidence) for key in own if found[key]}
            return [
                (key, Estimate(scaled_up(each.evidence, tracer.share), each.odds_ratio))
                for key, each in clearest.items()
            ]

        keys = list(keys)
        return dict.fromkeys(keys, Estimate(0, 1)) | dict(itertools.chain(*by_tracer(keys, self._tracer_of, weigh)))

    def _tracer_of(self, key: int) -> Tracer:
        return self._tracers.get(self._classes.episodes[key], self._samples.whole)

    def _evidence(self, episodes: Iterable[Steps]) -> dict[Steps, float]:
        estimates = self.estimates(self._classes.add(episodes))
        return {self._classes.episodes[key]: each.evidence for key, each in estimates.items()}

    def _choose_samples(self, proposed: Iterable[Proposal]) -> None:
        for each in proposed:
            sample = self._samples.smallest_with(self._telling_cases / _SMALL_SHARE, out_of=each.cases)
            self._tracers.setdefault(each.steps, sample)

    def _propose_pairs(self, tick: Callable[[], None]) -> list[Proposal]:
        """To try all pairs takes long. A pick must differ before any split too, so later on only those are tried."""
        if self._pairs is not None:
            evidence = self._evidence(each.steps for each in self._pairs)
            return best_first(each._replace(evidence=evidence[each.steps]) for each in self._pairs)
        search = self._search
        proposed = self._extensions.propose(search.frontier, search.places, search.usable, search.lowest_rank, tick)
        near = [each for each in proposed if each.evidence >= self._nearly_enough]
        if not self._classes.picks and len(near) < MOST_PROPOSALS:
            self._pairs = near
            self._choose_samples(near)
        return proposed

    def _propose_longer(self, beam: list[Proposal], tick: Callable[[], None]) -> list[Proposal]:
        frontier = {each.steps: self._tracers[each.steps] for each in beam}
        places = {steps: list(places_in(steps, self._request.shape)) for steps in frontier}
        return self._extensions.propose(frontier, places, self._search.usable, lambda place: 0, tick)

    def _choose_beam(self, proposed: list[Proposal]) -> list[Proposal]:
        """Each extension needs more evidence than the episode that it extends, and than any event in it."""
        parts = {each: [each.parent, *(((event,),) for event in events_of(each.steps))] for each in proposed}
        known = self._evidence(itertools.chain(*parts.values()))
        chosen: dict[Steps, Proposal] = {}
        uses: Counter[int] = Counter()
        most_uses = max(_MOST_PER_EVENT, 5 * _BEAM // len(self._search.usable))
        for each in proposed:
            events = events_of(each.steps)
            is_clearer = each.evidence > max(known[part] for part in parts[each])
            is_varied = max(uses[event] for event in events) < most_uses
            if each.steps not in chosen and is_clearer and is_varied and len(chosen) < _BEAM:
                chosen[each.steps] = each
                uses.update(events)
        return list(chosen.values())
