"""Grows serial episodes an event at a time, for as long as there is some evidence of their order."""

import functools
import itertools
import math
from collections.abc import Callable
from dataclasses import dataclass

from umepi_db.core.choices import DISCOVER_LEAST_SUPPORT
from umepi_db.discovery.progress import Progress
from umepi_db.discovery.scope import Scope
from umepi_db.discovery.significance import SignificanceTest
from umepi_db.runtime.templates import as_list
from umepi_db.tracing.evidence import evidence_needed
from umepi_db.tracing.order import Order, orders
from umepi_db.tracing.room_counts import place_batches
from umepi_db.tracing.rooms import places_in
from umepi_db.tracing.samples import Samples, by_tracer
from umepi_db.tracing.steps import Steps, events_of, length
from umepi_db.tracing.tracer import Tracer

# The beam has this many episodes for each one that --top-k asks for, within these limits.
_BEAM_PER_PICK, _NARROWEST_BEAM, _WIDEST_BEAM = 5, 100, 1000

# This much evidence is too little to be listed, but enough to be extended.
_SOME_EVIDENCE = 3.0

# An episode is judged on a sample only if that still holds this much evidence of it, and this many occurrences.
_SAMPLED_EVIDENCE, _SAMPLED_OCCURRENCES = 60, 200


@dataclass(eq=False)
class OrderCandidate:
    steps: Steps
    order: Order
    """An estimate, unless its tracer is that of the whole data."""
    needed: float
    tracer: Tracer


@dataclass(frozen=True)
class _Proposal:
    steps: Steps
    held: float
    worth: float
    """The utility of the occurrences that it has only because the added event prefers this place to the others."""
    evidence: float


class OrderGrowth:
    def __init__(self, tracer: Tracer, scope: Scope, test: SignificanceTest, top_k: int) -> None:
        self._tracer, self._scope, self._test = tracer, scope, test
        self._beam = min(max(_BEAM_PER_PICK * top_k, _NARROWEST_BEAM), _WIDEST_BEAM)
        self._samples = Samples(tracer)
        self.candidates: dict[Steps, OrderCandidate] = {}

    def grow(self, max_length: int, tick: Callable[[float], None]) -> None:
        """Fills `candidates`. `tick` is called often with the share that is done."""
        whole, scope = self._tracer, self._scope
        seeds = [steps for steps in scope.seeds(self._test, self._beam) if length(steps) <= max_length]
        self._judge([_Proposal(steps, 0, 0, 0) for steps in seeds if len(steps) > 1], evidence_needed(len(seeds)))
        frontier, needed, progress = dict.fromkeys(seeds, whole), 0.0, Progress(tick)
        while frontier := {steps: tracer for steps, tracer in frontier.items() if len(steps) < max_length}:
            # Longer episodes grow from shorter ones, so they never need less evidence than those did.
            places = sum(1 for steps in frontier for _ in scope.places(steps))
            needed = max(needed, evidence_needed(places * len(scope.usable)))
            with progress.stage(1 / 4, len(frontier)):
                propose = functools.partial(self._propose, needed, progress)
                proposed = [*itertools.chain(*by_tracer(frontier, frontier.__getitem__, propose, progress.show))]
            judged = self._judge(self._choose_beam(proposed, needed), needed)
            # Pairs are always extended. Where every window holds every event, an order shows only in longer episodes.
            frontier = {
                each.steps: each.tracer
                for each in judged
                if len(each.steps) == 2 or each.order.evidence * each.tracer.share >= _SOME_EVIDENCE
            }

    def _propose(self, needed: float, progress: Progress, tracer: Tracer, episodes: list[Steps]) -> list[_Proposal]:
        found: list[_Proposal] = []
        share, places = tracer.share, {steps: list(places_in(steps, "serial")) for steps in episodes}
        for batch in place_batches(tracer, places, self._scope.usable):
            keys = {steps: key for key, steps in enumerate(dict.fromkeys(place.steps for place in batch.places))}
            makes_pairs = all(len(steps) == 1 for steps in keys)
            with batch.counted() as sql:
                rows = sql.rows(
                    "discovery/orders:extensions",
                    places=as_list(
                        [number, keys[place.steps], int(self._scope.allows(place))]
                        for number, place in enumerate(batch.places)
                    ),
                    present=as_list([key, event] for steps, key in keys.items() for event in events_of(steps)),
                    makes_pairs=makes_pairs,
                    # Each occurrence gives at most the evidence of one coin toss, which is log(2).
                    least_support=max(
                        DISCOVER_LEAST_SUPPORT, int(share * max(self._test.least_support, needed / math.log(2)))
                    ),
                    least_evidence=-math.inf if makes_pairs else _SOME_EVIDENCE,
                    needed=share * needed,
                    # One episode can be proposed from as many places as it has events.
                    most=self._beam * (1 + max(map(len, keys))),
                )
            found += [
                _Proposal(batch.places[n].filled(event), *(x / share for x in figures)) for n, event, *figures in rows
            ]
            progress.advance(batch.episodes_done)
        return found

    def _choose_beam(self, proposed: list[_Proposal], needed: float) -> list[_Proposal]:
        """Takes turns between worth and evidence, so that luck with expensive events cannot crowd out real orders."""
        by_worth = sorted(proposed, key=lambda each: (each.evidence < needed, -each.worth, each.steps))
        by_evidence = sorted(proposed, key=lambda each: (-each.evidence, each.steps))
        chosen: dict[Steps, _Proposal] = {}
        for each in itertools.chain(*zip(by_worth, by_evidence, strict=True)):
            if len(chosen) < self._beam and each.steps not in self.candidates:
                chosen.setdefault(each.steps, each)
        return list(chosen.values())

    def _judge(self, proposed: list[_Proposal], needed: float) -> list[OrderCandidate]:
        def sample_for(each: _Proposal) -> Tracer:
            return self._samples.smallest_with(
                1, out_of=min(each.evidence / _SAMPLED_EVIDENCE, each.held / _SAMPLED_OCCURRENCES)
            )

        def judge(tracer: Tracer, group: list[_Proposal]) -> list[OrderCandidate]:
            found = zip(group, orders(tracer, [each.steps for each in group]), strict=True)
            return [OrderCandidate(each.steps, order, needed, tracer) for each, order in found]

        judged = [*itertools.chain(*by_tracer(proposed, sample_for, judge))]
        self.candidates |= {each.steps: each for each in judged}
        return judged
