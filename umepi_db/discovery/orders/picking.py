"""Picks orders one by one, each for what the earlier picks have left unexplained."""

import itertools
from collections.abc import Callable, Collection, Iterable
from dataclasses import dataclass, replace

from umepi_db.discovery.candidates import scaled_totals
from umepi_db.discovery.giving_way import KEPT_SHARE
from umepi_db.discovery.orders.discounts import Discounts
from umepi_db.discovery.orders.growth import OrderCandidate
from umepi_db.discovery.orders.leads import leads, with_idle_repeats
from umepi_db.discovery.significance import SignificanceTest
from umepi_db.tracing.order import Order, orders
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

# This many longer orders are tried as the funnel that a pick may be the end of.
_WHOLES_TRIED = 4

_Rank = tuple[bool, float, float, Steps]


@dataclass(frozen=True)
class _Standing:
    lead: float
    """How many occurrences the candidate is ahead of its rivals."""
    is_current: bool
    """If false, `lead` is only an upper limit, or dates from before the last pick."""


class OrderPicker:
    def __init__(self, whole: Tracer, grown: Iterable[OrderCandidate], test: SignificanceTest) -> None:
        self._whole, self._discounts, self._test = whole, Discounts(), test
        self._remaining: dict[OrderCandidate, _Standing] = {}
        self._totals: dict[OrderCandidate, Totals] = {}
        """Of each candidate that was admitted, whether or not it remains."""
        self._untested: set[OrderCandidate] = set()
        """Those that have only been compared with their swaps."""
        self._is_cyclic: dict[OrderCandidate, bool] = {}
        self._admit([each for each in grown if each.swaps.evidence >= each.needed])

    def picks(self, most: int, tick: Callable[[int], None]) -> list[OrderCandidate]:
        """Most valuable first. Each has passed the test on all the data. `tick` is given the number picked so far."""
        picks: dict[OrderCandidate, _Rank] = {}
        while len(picks) < _SPARE_PICKS * most and (best := self._best(lambda: tick(min(len(picks), most)))):
            best_rank, lead = self._rank(best), self._remaining[best].lead
            picked = self._whole_of(best, picks)
            picks[picked] = best_rank
            # A cycle also says all that can be seen in several of its turns.
            said = picked.steps * (len(picked.steps) if self._is_cyclic[picked] else 1)
            self._remaining = {
                each: replace(standing, is_current=False)
                for each, standing in self._remaining.items()
                if not contains(said, each.steps)
            }
            best_left = min(map(self._rank, self._remaining), default=None)
            if best_left is None or sum(rank < best_left for rank in picks.values()) >= most:
                break
            self._discounts = self._discounts.adding(self._whole, best.steps, lead)
        return sorted(picks, key=picks.__getitem__)[:most]

    def _admit(self, candidates: list[OrderCandidate]) -> None:
        def count(tracer: Tracer, group: list[OrderCandidate]) -> list[tuple[OrderCandidate, Totals]]:
            counted = totals(tracer, [each.steps for each in group])
            return [(each, scaled_totals(tracer, total)) for each, total in zip(group, counted, strict=True)]

        for each, total in itertools.chain(*by_tracer(candidates, lambda each: each.tracer, count)):
            if self._test.is_frequent(total.support, total.sequences):
                # An upper limit on the lead: the best swap is a rival of some event, and no event has more rivals than
                # the episode has other steps.
                most = total.support - (total.support - each.swaps.lead) / (len(each.steps) - 1)
                self._remaining[each], self._totals[each] = _Standing(most, is_current=False), total
                self._untested.add(each)

    def _move_to_all_data(self, candidate: OrderCandidate) -> bool:
        """Returns whether it is admitted there too."""
        self._remaining.pop(candidate, None)
        candidate.tracer = self._whole
        self._admit([candidate])
        return candidate in self._remaining

    def _whole_of(self, best: OrderCandidate, picks: Collection[OrderCandidate]) -> OrderCandidate:
        """The order to list for `best`, which may be only the end of a funnel whose start has been picked.

        The discounts leave nothing of the whole funnel, so it is compared with `best` without them.
        """
        longer_ones = [
            each
            for each, total in self._totals.items()
            if self._is_inside(best, each)
            and total.support >= KEPT_SHARE * self._totals[best].support
            and any(self._is_inside(pick, each) for pick in picks)
        ]
        longer_ones.sort(key=lambda each: (-self._totals[each].support * (len(each.steps) - 1), each.steps))
        if not (longer_ones := longer_ones[:_WHOLES_TRIED]):
            return best
        lead = leads(self._whole, [each.steps for each in (best, *longer_ones)])
        score = {each: _score(each.steps, lead[each.steps]) for each in (best, *longer_ones)}
        for each in sorted(longer_ones, key=score.__getitem__, reverse=True):
            if (
                score[each] >= KEPT_SHARE * score[best]
                and self._move_to_all_data(each)
                and self._real(self._whole, [each])
            ):
                return each
        return best

    def _best(self, tick: Callable[[], None]) -> OrderCandidate | None:
        most = _FIRST_LOOK
        while self._remaining:
            tick()
            best, doubtful = self._look_from_the_top(most)
            if best and best.tracer is self._whole:
                return best
            if best:
                doubtful = [best] if self._move_to_all_data(best) else []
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
        found = dict(itertools.chain(*by_tracer(candidates, lambda each: each.tracer, self._leads)))
        self._untested.difference_update(candidates)
        for each in candidates:
            del self._remaining[each]
            if (lead := found.get(each, 0)) > 0:
                self._remaining[each] = _Standing(lead, is_current=True)

    def _leads(self, tracer: Tracer, candidates: list[OrderCandidate]) -> list[tuple[OrderCandidate, float]]:
        """Of those that pass with the discounts, and without them too, because the figures that users see have none."""
        if weights := self._discounts if self._discounts.factors else None:
            candidates = list(self._passing(tracer, candidates, weights))
        real = self._real(tracer, [each for each in candidates if each in self._untested])
        candidates = [each for each in candidates if each in real or each not in self._untested]
        lead = leads(tracer, [each.steps for each in candidates], weights)
        return [(each, lead[each.steps]) for each in candidates]

    def _real(self, tracer: Tracer, candidates: list[OrderCandidate]) -> list[OrderCandidate]:
        passing = self._passing(tracer, candidates, None)
        self._is_cyclic |= {each: order.is_cyclic for each, order in passing.items()}
        idle = with_idle_repeats(tracer, [each.steps for each in passing])
        return [each for each in passing if each.steps not in idle]

    def _passing(
        self, tracer: Tracer, candidates: list[OrderCandidate], weights: Discounts | None
    ) -> dict[OrderCandidate, Order]:
        tested = orders(tracer, {each.steps: each.needed for each in candidates}, weights)
        return {
            each: tested[each.steps]
            for each in candidates
            if tested[each.steps].is_real(self._totals[each].repeats, self._test.all_sequences)
        }

    def _score(self, candidate: OrderCandidate) -> float:
        return _score(candidate.steps, self._remaining[candidate].lead)

    def _rank(self, candidate: OrderCandidate) -> _Rank:
        """Sorts by what the score is worth in utility, largest first, with losses after all the others."""
        total, score = self._totals[candidate], self._score(candidate)
        return total.utility < 0, -score * abs(total.utility) / total.support, -score, candidate.steps


def _score(steps: Steps, lead: float) -> float:
    """An order of more events says more than one of fewer with the same lead."""
    return lead * (1 - 1 / len(set(steps)))
