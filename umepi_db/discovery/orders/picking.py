"""Picks orders one by one, each for what the earlier picks have left unexplained."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace

from umepi_db.discovery.candidates import scaled_up
from umepi_db.discovery.giving_way import KEPT_SHARE, contains
from umepi_db.discovery.orders.discounts import Discounts, lead_over_rivals, with_rivals
from umepi_db.discovery.orders.growth import OrderCandidate
from umepi_db.discovery.significance import SignificanceTest
from umepi_db.tracing.lift import Totals, totals
from umepi_db.tracing.order import Order, orders, weighted_supports
from umepi_db.tracing.samples import by_tracer
from umepi_db.tracing.tracer import Steps, Tracer

# So many candidates are judged together, which shares the cost of the statements. It doubles until one is picked.
_FIRST_LOOK, _WIDEST_LOOK = 32, 128

# An order that shares an event with one that has this many times its score may be an echo of that one.
_FAR_STRONGER = 1.5
# Such stronger orders are picked first, whatever they are worth. So up to this many times --top-k are picked.
_SPARE_PICKS = 3

_Rank = tuple[bool, float, float, Steps]


@dataclass(frozen=True)
class _Standing:
    lead: float
    """Over its rivals, in occurrences."""
    total: Totals
    is_current: bool
    """If not, the lead is what it can be at most, or what it was before the last pick."""


class OrderPicker:
    def __init__(
        self, whole: Tracer, grown: Iterable[OrderCandidate], discounts: Discounts, test: SignificanceTest
    ) -> None:
        self._whole, self._discounts, self._test = whole, discounts, test
        self._left: dict[OrderCandidate, _Standing] = {}
        self._enter([each for each in grown if each.order.evidence >= each.needed])

    def picks(self, most: int, tick: Callable[[int], None]) -> list[OrderCandidate]:
        """The most valuable first. Each has passed the test on the whole data. `tick` hears how many are picked."""
        picks: dict[OrderCandidate, _Rank] = {}
        while len(picks) < _SPARE_PICKS * most and (picked := self._best(lambda: tick(min(len(picks), most)))):
            picks[picked], lead = self._rank(picked), self._left[picked].lead
            self._left = {
                each: replace(standing, is_current=False)
                for each, standing in self._left.items()
                if not (contains(each.steps, picked.steps) or contains(picked.steps, each.steps))
            }
            best_left = min(map(self._rank, self._left), default=None)
            if best_left is None or sum(rank < best_left for rank in picks.values()) >= most:
                break
            self._discounts.add(picked.steps, lead)
        return sorted(picks, key=picks.__getitem__)[:most]

    def _enter(self, candidates: list[OrderCandidate]) -> None:
        """Those that pass before any discount, which is what a row of the answer claims."""
        for tracer, group in by_tracer(candidates, lambda each: each.tracer).items():
            for each, in_sample in zip(group, totals(tracer, [each.steps for each in group]), strict=True):
                total = scaled_up(tracer, in_sample)
                if self._test.is_frequent(total.support, total.sequences) and self._passes(each, each.order, total):
                    # The swap is one of the rivals of some event, which has no more rivals than there are other steps.
                    most = total.support - max(each.order.swaps.values()) / (len(each.steps) - 1)
                    self._left[each] = _Standing(most, total, is_current=False)

    def _passes(self, candidate: OrderCandidate, order: Order, total: Totals) -> bool:
        return bool(order.is_real(candidate.needed, total.repeats, self._test.all_sequences))

    def _best(self, tick: Callable[[], None]) -> OrderCandidate | None:
        most = _FIRST_LOOK
        while self._left:
            tick()
            best, doubtful = self._look_from_the_top(most)
            if best and best.tracer is self._whole:
                return best
            if best:
                del self._left[best]
                best.tracer, (best.order,) = self._whole, orders(self._whole, [best.steps])
                self._enter([best])
                doubtful = [best] if best in self._left else []
            self._judge(doubtful)
            most = min(2 * most, _WIDEST_LOOK)
        return None

    def _look_from_the_top(self, most: int) -> tuple[OrderCandidate | None, list[OrderCandidate]]:
        """The next pick; or else the candidates that must be judged first, and some that probably must be soon.

        The most valuable may be a mere echo of a stronger order with a cheaper event, which must then go first. And of
        a part and its whole only one is picked. Counts decide both, so that a price cannot.
        """
        ranked = sorted(self._left, key=self._rank)
        best = ranked[0]
        if not self._left[best].is_current:
            return None, self._outdated(ranked, most)
        events, far_more = set(best.steps), _FAR_STRONGER * self._score(best)
        if stronger := [each for each in ranked if self._score(each) > far_more and not events.isdisjoint(each.steps)]:
            best = max(stronger, key=self._score)
            if not self._left[best].is_current:
                return None, self._outdated(sorted(stronger, key=self._score, reverse=True), most)
        if parts := [part for part in ranked if self._is_inside(part, best) and not self._gives_way(part, best)]:
            best = max(parts, key=self._score)
            if not self._left[best].is_current:
                return None, self._outdated(sorted(parts, key=self._score, reverse=True), most)
        while wholes := [whole for whole in ranked if self._is_inside(best, whole) and self._gives_way(best, whole)]:
            best = max(wholes, key=self._score)
            if not self._left[best].is_current:
                return None, self._outdated(sorted(wholes, key=self._score, reverse=True), most)
        return best, []

    def _outdated(self, candidates: list[OrderCandidate], most: int) -> list[OrderCandidate]:
        return [each for each in candidates if not self._left[each].is_current][:most]

    @staticmethod
    def _is_inside(part: OrderCandidate, whole: OrderCandidate) -> bool:
        return len(part.steps) < len(whole.steps) and contains(whole.steps, part.steps)

    def _gives_way(self, part: OrderCandidate, whole: OrderCandidate) -> bool:
        return self._score(whole) >= KEPT_SHARE * self._score(part)

    def _judge(self, candidates: list[OrderCandidate]) -> None:
        weights = self._discounts.weights
        for tracer, group in by_tracer(candidates, lambda each: each.tracer).items():
            standings = {each: self._left.pop(each) for each in group}
            if weights:
                judged = zip(group, orders(tracer, [each.steps for each in group], weights), strict=True)
                group = [each for each, order in judged if self._passes(each, order, standings[each].total)]
            supports = weighted_supports(tracer, with_rivals(each.steps for each in group), weights)
            for each in group:
                if (lead := lead_over_rivals(each.steps, supports)) > 0:
                    self._left[each] = _Standing(lead, standings[each].total, is_current=True)

    def _score(self, candidate: OrderCandidate) -> float:
        """A longer order says more than a shorter one with the same lead."""
        return self._left[candidate].lead * (1 - 1 / len(candidate.steps))

    def _rank(self, candidate: OrderCandidate) -> _Rank:
        """Gains, then what is worth nothing, then losses; the largest first."""
        total, score = self._left[candidate].total, self._score(candidate)
        return total.utility < 0, -score * abs(total.utility) / total.support, -score, candidate.steps
