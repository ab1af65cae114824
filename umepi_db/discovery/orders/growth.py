"""Grows serial episodes an event at a time, for as long as there is some evidence of their order."""

import functools
import itertools
import math
from collections.abc import Callable
from dataclasses import dataclass, replace

from umepi_db.core.choices import DISCOVER_LEAST_SUPPORT
from umepi_db.discovery.orders.leads import without_each_repeat
from umepi_db.discovery.progress import Progress
from umepi_db.discovery.scope import Scope
from umepi_db.discovery.significance import SignificanceTest
from umepi_db.runtime.templates import as_list
from umepi_db.tracing.evidence import evidence_needed
from umepi_db.tracing.order import SwapTest, swap_tests, swaps_of
from umepi_db.tracing.room_counts import place_batches
from umepi_db.tracing.rooms import places_in
from umepi_db.tracing.samples import Samples, by_tracer
from umepi_db.tracing.steps import Steps, events_of, length
from umepi_db.tracing.tracer import Tracer

# The beam has this many episodes for each one that --top-k asks for, within these limits.
_BEAM_PER_PICK, _NARROWEST_BEAM, _WIDEST_BEAM = 5, 100, 1000

# Many more are proposed than the beam takes, because they also tell how common the swaps of the others are.
_PROPOSALS_PER_BEAM = 10

# This much evidence is too little to be listed, but enough to be extended.
_SOME_EVIDENCE = 3.0

# An episode with a repeat is extended if it keeps this share of its lead without it. To be listed takes more.
_KEPT_BY_A_REPEAT = 0.6

# An episode is judged on a sample only if that still holds this much evidence of it, and this many occurrences.
_SAMPLED_EVIDENCE, _SAMPLED_OCCURRENCES = 60, 200


@dataclass(eq=False)
class OrderCandidate:
    steps: Steps
    swaps: SwapTest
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
    is_at_an_end: bool = False
    """Only then is `held` its support. A minimal occurrence leaves too little room between its steps."""
    is_hopeful: bool = True
    """If not, it only tells how common a swap of other proposals is."""


class OrderGrowth:
    def __init__(self, tracer: Tracer, scope: Scope, test: SignificanceTest, top_k: int) -> None:
        self._tracer, self._scope, self._test = tracer, scope, test
        self._beam = min(max(_BEAM_PER_PICK * top_k, _NARROWEST_BEAM), _WIDEST_BEAM)
        self._samples = Samples(tracer)
        self.candidates: dict[Steps, OrderCandidate] = {}
        self._passed_over: set[Steps] = set()

    @property
    def passed_over(self) -> set[Steps]:
        """The promising pairs that the beam had no room for. The rough counts of longer episodes are too unsure."""
        return self._passed_over - self.candidates.keys()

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
            judged = self._judge(self._choose_beam(_allowing_for_swaps(proposed), needed), needed)
            frontier = {each.steps: each.tracer for each in judged if self._is_worth_extending(each)}

    def _is_worth_extending(self, candidate: OrderCandidate) -> bool:
        """A pair always is. Where every window holds every event, an order may show only in longer episodes."""
        simpler = [self.candidates[part] for part in without_each_repeat(candidate.steps) if part in self.candidates]
        return len(candidate.steps) == 2 or (
            candidate.swaps.evidence * candidate.tracer.share >= _SOME_EVIDENCE
            and all(candidate.swaps.lead >= _KEPT_BY_A_REPEAT * part.swaps.lead for part in simpler)
        )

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
                    needed=share * needed,
                    # One episode can be proposed from as many places as it has events.
                    most=_PROPOSALS_PER_BEAM * self._beam * (1 + max(map(len, keys))),
                )
            for number, event, held, worth, evidence in rows:
                place, is_hopeful = batch.places[number], makes_pairs or evidence >= _SOME_EVIDENCE
                figures = held / share, worth / share, evidence / share
                found.append(_Proposal(place.filled(event), *figures, place.is_at_an_end, is_hopeful))
            progress.advance(batch.episodes_done)
        return found

    def _choose_beam(self, proposed: list[_Proposal], needed: float) -> list[_Proposal]:
        """Takes turns between worth and evidence, so that luck with expensive events cannot crowd out real orders.

        Any real order looks like one with a step doubled too. So episodes with a repeat get only every third turn.
        """
        plain = [each for each in proposed if len(set(each.steps)) == len(each.steps)]
        repeating = [each for each in proposed if len(set(each.steps)) < len(each.steps)]
        queues = (
            sorted(plain, key=lambda each: (each.evidence < needed, -each.worth, each.steps)),
            sorted(plain, key=lambda each: (-each.evidence, each.steps)),
            sorted(repeating, key=lambda each: (-each.evidence, each.steps)),
        )
        chosen: dict[Steps, _Proposal] = {}
        for each in filter(None, itertools.chain(*itertools.zip_longest(*queues))):
            if len(chosen) < self._beam and each.steps not in self.candidates:
                chosen.setdefault(each.steps, each)
        self._passed_over |= {each.steps for each in plain if len(each.steps) == 2 and each.evidence >= needed}
        return list(chosen.values())

    def _judge(self, proposed: list[_Proposal], needed: float) -> list[OrderCandidate]:
        def sample_for(each: _Proposal) -> Tracer:
            return self._samples.smallest_with(
                1, out_of=min(each.evidence / _SAMPLED_EVIDENCE, each.held / _SAMPLED_OCCURRENCES)
            )

        def judge(tracer: Tracer, group: list[_Proposal]) -> list[OrderCandidate]:
            found = zip(group, swap_tests(tracer, [each.steps for each in group]), strict=True)
            return [OrderCandidate(each.steps, swaps, needed, tracer) for each, swaps in found]

        judged = [*itertools.chain(*by_tracer(proposed, sample_for, judge))]
        self.candidates |= {each.steps: each for each in judged}
        return judged


def _allowing_for_swaps(proposed: list[_Proposal]) -> list[_Proposal]:
    """Lowers the figures of a proposal if the counts show already that one of its swaps is about as common.

    If `A -> B` is real, then A prefers the front of `B -> X` for any X. Such bystanders would fill the beam.
    """
    supports = {each.steps: each.held for each in sorted(proposed, key=lambda each: each.held) if each.is_at_an_end}
    allowed = []
    for each in (each for each in proposed if each.is_hopeful):
        swapped = [supports[swap] for swap in swaps_of(each.steps) if swap in supports]
        if len(each.steps) > 2 and swapped and (own := supports.get(each.steps)):
            lead = own - max(swapped)
            most = lead * abs(lead) / 2 / (own + max(swapped))  # as in sql/discovery/orders.sql
            each = replace(each, evidence=min(each.evidence, most))
        allowed.append(each)
    return allowed
