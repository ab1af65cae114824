"""Proposes extensions that may differ between the groups, from rough counts of the cases that show them."""

import itertools
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import NamedTuple

from umepi_db.comparison.classes import Classes
from umepi_db.comparison.evidence import LUCK_IN_A_SAMPLE, scaled_up
from umepi_db.comparison.shard_cases import ShardCases
from umepi_db.tracing.crew import Tables
from umepi_db.tracing.room_counts import Counting, place_batches
from umepi_db.tracing.rooms import Place
from umepi_db.tracing.samples import by_tracer
from umepi_db.tracing.shard import Shard
from umepi_db.tracing.steps import Steps
from umepi_db.tracing.tracer import Tracer

MOST_PROPOSALS = 3000
# With less evidence than this an extension is not looked at.
_SOME_EVIDENCE = 3.0


class Proposal(NamedTuple):
    steps: Steps
    parent: Steps
    evidence: float
    cases: float
    """About how many show it."""


def best_first(proposals: Iterable[Proposal]) -> list[Proposal]:
    enough = (each for each in proposals if each.evidence >= _SOME_EVIDENCE)
    return sorted(enough, key=lambda each: (-each.evidence, each))[:MOST_PROPOSALS]


class Extensions:
    def __init__(self, classes: Classes, least_cases: int) -> None:
        self._classes, self._least_cases = classes, least_cases

    def propose(
        self,
        frontier: Mapping[Steps, Tracer],
        places: Mapping[Steps, Sequence[Place]],
        usable: Sequence[int],
        lowest_rank: Callable[[Place], int],
        tick: Callable[[], None],
    ) -> list[Proposal]:
        """The extensions with most evidence, given the picks so far."""

        def propose_in(tracer: Tracer, episodes: list[Steps]) -> list[Proposal]:
            margins, share = self._classes.margins(tracer, is_split=True), tracer.share
            (shares,) = tracer.sql.row("comparison/grow:class_shares", margins=margins)
            proposed = []
            for batch in place_batches(tracer, {steps: places[steps] for steps in episodes}, usable, lowest_rank):
                with tracer.gather(_extension_sums, batch.counting, self._classes.picks, shares) as sql:
                    rows = sql.rows(
                        "comparison/grow:best",
                        margins=margins,
                        least_cases=int(share * self._least_cases),
                        least_evidence=LUCK_IN_A_SAMPLE if share < 1 else _SOME_EVIDENCE,
                        most=MOST_PROPOSALS,
                    )
                for key, evidence, cases in rows:
                    number, rank = divmod(key, len(usable))
                    place, event = batch.places[number], usable[rank]
                    if event not in place.own_events:
                        scaled = scaled_up(evidence, share)
                        proposed.append(Proposal(place.filled(event), place.steps, scaled, cases / share))
                tick()
            return proposed

        return best_first(itertools.chain(*by_tracer(frontier, frontier.__getitem__, propose_in)))


def _extension_sums(shard: Shard, counting: Counting, picks: Mapping[int, Steps], shares: str) -> Tables:
    classes, sql = ShardCases.of(shard).classes(picks), counting.prepare(shard)
    cases = sql.query("comparison/grow:extension_cases")
    sums = sql.query("comparison/grow:extension_sums", extension_cases=cases, classes=classes, shares=shares)
    return {"extension_sums": sums}
