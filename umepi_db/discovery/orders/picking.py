"""Picks orders one by one, each for what the earlier picks have left unexplained."""

import itertools
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace

from umepi_db.discovery.candidates import scaled_totals
from umepi_db.discovery.giving_way import KEPT_SHARE
from umepi_db.discovery.orders.discounts import Discounts, lead_over_rivals, with_rivals
from umepi_db.discovery.orders.growth import OrderCandidate
from umepi_db.discovery.significance import SignificanceTest
from umepi_db.tracing.order import Order, orders, weighted_supports
from umepi_db.tracing.samples import by_tracer
from umepi_db.tracing.steps import Steps, contains
from umepi_db.tracing.totals import Totals, totals
from umepi_db.tracing.tracer import Tracer

# Candidates are judged this many at a time, to save statements. The number doubles until one of them is picked.
_FIRST_LOOK, _WIDEST_LOOK = 32, 128

# An order may be a mere echo of another if they share an event and the other has this many times its score.
_FAR_STRONGER = 1.5
# The stronger order is then picked first, even if it is worth too little to be listed. To allow for that, up to this
# many times --top-k are picked.
_SPARE_PICKS = 3

_Rank = tuple[bool, float, float, Steps]


@dataclass(frozen=True)
class _Standing:
    lead: float
    """How many occurrences the candidate is ahead of its rivals."""
    total: Totals
    is_current: bool
    """If false, `lead` is only an upper limit, or dates from before the last pick."""


class OrderPicker:
    def __init__(self, whole: Tracer, grown: Iterable[OrderCandidate], test: SignificanceTest) -> None:
        self._whole, self._discounts, self._test = whole, Discounts(), test
        self._remaining: dict[OrderCandidate, _Standing] = {}
        self._admit([each for each in grown if each.order.evidence >= each.needed])

    def picks(self, most: int, tick: Callable[[int], None]) -> list[OrderCandidate]:
        """Most valuable first. Each has passed the test on all the data. `tick` is given the number picked so far."""
        picks: dict[OrderCandidate, _Rank] = {}
        while len(picks) < _SPARE_PICKS * most and (picked := self._best(lambda: tick(min(len(picks), most)))):
            picks[picked], lead = self._rank(picked), self._remaining[picked].lead
            self._remaining = {
                each: replace(standing, is_current=False)
                for each, standing in self._remaining.items()
                if not (contains(each.steps, picked.steps) or contains(picked.steps, each.steps))
            }
            best_left = min(map(self._rank, self._remaining), default=None)
            if best_left is None or sum(rank < best_left for rank in picks.values()) >= most:
                break
            self._discounts = self._discounts.adding(self._whole, picked.steps, lead)
        return sorted(picks, key=picks.__getitem__)[:most]

    def _admit(self, candidates: list[OrderCandidate]) -> None:
        """Admits those that pass without discounts, because the figures that the user sees have none."""
        for standings in by_tracer(candidates, lambda each: each.tracer, self._first_standings):
            self._remaining |= standings

    def _first_standings(self, tracer: Tracer, candidates: list[OrderCandidate]) -> dict[OrderCandidate, _Standing]:
        standings = {}
        for each, in_sample in zip(candidates, totals(tracer, [each.steps for each in candidates]), strict=True):
            total = scaled_totals(tracer, in_sample)
            if self._test.is_frequent(total.support, total.sequences) and self._passes(each, each.order, total):
                # An upper limit on the lead: the best swap is a rival of some event, and no event has more rivals than
                # the episode has other steps.
                most = total.support - max(each.order.swaps.values()) / (len(each.steps) - 1)
                standings[each] = _Standing(most, total, is_current=False)
        return standings

    def _passes(self, candidate: OrderCandidate, order: Order, total: Totals) -> bool:
        return bool(order.is_real(candidate.needed, total.repeats, self._test.all_sequences))

    def _best(self, tick: Callable[[], None]) -> OrderCandidate | None:
        most = _FIRST_LOOK
        while self._remaining:
            tick()
            best, doubtful = self._look_from_the_top(most)
            if best and best.tracer is self._whole:
                return best
            if best:
                del self._remaining[best]
                best.tracer, (best.order,) = self._whole, orders(self._whole, [best.steps])
                self._admit([best])
                doubtful = [best] if best in self._remaining else []
            self._judge(doubtful)
            most = min(2 * most, _WIDEST_LOOK)
        return None

    def _look_from_the_top(self, most: int) -> tuple[OrderCandidate | None, list[OrderCandidate]]:
        """Returns the next pick if it is certain. If not, returns up to `most` candidates to judge first.

        The most valuable candidate is replaced by a far stronger order of which it may be an echo, then by a part of
        it that says more, and then by a longer episode that it gives way to. All three are decided by counts, so that
        an expensive event cannot sway them.
        """
        ranked = sorted(self._remaining, key=self._rank)
        best = ranked[0]
        if not self._remaining[best].is_current:
            return None, self._outdated(ranked, most)
        events, far_more = set(best.steps), _FAR_STRONGER * self._score(best)
        if stronger := [each for each in ranked if self._score(each) > far_more and not events.isdisjoint(each.steps)]:
            best = max(stronger, key=self._score)
            if not self._remaining[best].is_current:
                return None, self._outdated(sorted(stronger, key=self._score, reverse=True), most)
        if parts := [part for part in ranked if self._is_inside(part, best) and not self._gives_way(part, best)]:
            best = max(parts, key=self._score)
            if not self._remaining[best].is_current:
                return None, self._outdated(sorted(parts, key=self._score, reverse=True), most)
        while longer_ones := [each for each in ranked if self._is_inside(best, each) and self._gives_way(best, each)]:
            best = max(longer_ones, key=self._score)
            if not self._remaining[best].is_current:
                return None, self._outdated(sorted(longer_ones, key=self._score, reverse=True), most)
        return best, []

    def _outdated(self, candidates: list[OrderCandidate], most: int) -> list[OrderCandidate]:
        return [each for each in candidates if not self._remaining[each].is_current][:most]

    @staticmethod
    def _is_inside(part: OrderCandidate, longer: OrderCandidate) -> bool:
        return len(part.steps) < len(longer.steps) and contains(longer.steps, part.steps)

    def _gives_way(self, part: OrderCandidate, longer: OrderCandidate) -> bool:
        return self._score(longer) >= KEPT_SHARE * self._score(part)

    def _judge(self, candidates: list[OrderCandidate]) -> None:
        leads = dict(itertools.chain(*by_tracer(candidates, lambda each: each.tracer, self._leads)))
        for each in candidates:
            total = self._remaining.pop(each).total
            if (lead := leads.get(each, 0)) > 0:
                self._remaining[each] = _Standing(lead, total, is_current=True)

    def _leads(self, tracer: Tracer, candidates: list[OrderCandidate]) -> list[tuple[OrderCandidate, float]]:
        """Of those that still pass with the discounts."""
        if weights := self._discounts if self._discounts.factors else None:
            judged = zip(candidates, orders(tracer, [each.steps for each in candidates], weights), strict=True)
            candidates = [each for each, order in judged if self._passes(each, order, self._remaining[each].total)]
        supports = weighted_supports(tracer, with_rivals(each.steps for each in candidates), weights)
        return [(each, lead_over_rivals(each.steps, supports)) for each in candidates]

    def _score(self, candidate: OrderCandidate) -> float:
        """A longer order says more than a shorter one with the same lead."""
        return self._remaining[candidate].lead * (1 - 1 / len(candidate.steps))

    def _rank(self, candidate: OrderCandidate) -> _Rank:
        """Sorts by what the score is worth in utility, largest first, with losses after all the others."""
        total, score = self._remaining[candidate].total, self._score(candidate)
        return total.utility < 0, -score * abs(total.utility) / total.support, -score, candidate.steps
