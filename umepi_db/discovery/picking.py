"""Picks episodes one by one, each for what the earlier picks have left unclaimed.

Most candidates are variants of each other, and the first picks leave nothing of them. So they are ranked by what is
known so far, which a closer look can only lower, and only those that reach the top get one.
"""

import bisect
import itertools
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace

from umepi_db.discovery.candidates import Candidate, measure_exactly, measure_links
from umepi_db.discovery.claims import Claims
from umepi_db.discovery.giving_way import gives_way
from umepi_db.discovery.significance import SignificanceTest
from umepi_db.tracing.lift import Figures, Totals
from umepi_db.tracing.tracer import Steps, Tracer, length

# So many candidates are looked at together, which shares the cost of the statements. It doubles until one is picked.
_FIRST_LOOK, _WIDEST_LOOK = 64, 256
# To trace this many occurrences takes about as long as to plan the statements for it.
_CHEAP_OCCURRENCES = 50_000


class Picker:
    def __init__(self, whole: Tracer, candidates: Iterable[Candidate], claims: Claims, test: SignificanceTest) -> None:
        self._whole, self._claims, self._test = whole, claims, test
        self._left = {each: each.figures for each in candidates if test.is_passed_by(each.figures, each.needed)}
        """The candidates that may still be picked, with what the picks leave of them."""
        self._claimed_events: set[int] = set()
        self._said: list[Candidate] = []
        """The picks, the episodes that give way to them, those that give way to these, and so on."""

    def picks(self, tick: Callable[[], None]) -> Iterator[Candidate]:
        """In order, with exact figures, for as long as any is left."""
        while picked := self._best(tick):
            yield picked
            if not self._claimed_events:
                self._claims.prepare(_cheap_part(self._ranked()))
            events = picked.figures.events
            self._claims.add(picked.steps)
            self._claimed_events |= events
            self._drop_as_said([picked])
            self._left = {each: left for each, left in self._left.items() if left.events != events}
            self._judge_again([each for each, left in self._left.items() if left.events & events])

    def _best(self, tick: Callable[[], None]) -> Candidate | None:
        most = _FIRST_LOOK
        while self._left:
            tick()
            best, doubtful = self._look_from_the_top(most)
            if best and best.is_exact:
                return best
            if best:
                self._measure_exactly(best)
            else:
                measure_links(doubtful)
                self._take_in(doubtful)
            most = min(2 * most, _WIDEST_LOOK)
        return None

    def _look_from_the_top(self, most: int) -> tuple[Candidate | None, list[Candidate]]:
        """The next pick; or else the candidates that must be looked at first, and some that probably must be soon."""
        doubtful: dict[Candidate, None] = {}
        for each in self._ranked():
            if len(doubtful) >= most:
                break
            if not each.has_all_links:
                doubtful[each] = None
                continue
            # A part waits for as long as a longer episode may still speak for it.
            wholes = [whole for whole in self._left if gives_way(each, whole)]
            if not wholes and not doubtful:
                return each, []
            if not any(whole.has_all_links for whole in wholes):
                doubtful |= dict.fromkeys(wholes)
        return None, list(doubtful)

    def _measure_exactly(self, best: Candidate) -> None:
        """Where it costs little, those that will be next are measured along with it."""
        waiting = [each for each in self._ranked() if each.has_all_links and not each.is_exact and each is not best]
        chosen = _cheap_part([best, *waiting]) or [best]
        measure_exactly(chosen, self._whole)
        self._take_in(chosen)

    def _ranked(self) -> list[Candidate]:
        return sorted(self._left, key=lambda each: _rank(self._left[each]))

    def _take_in(self, candidates: list[Candidate]) -> None:
        """Acts on new figures."""
        self._judge_again(candidates)
        self._drop_as_said([each for each in candidates if any(gives_way(each, said) for said in self._said)])

    def _judge_again(self, candidates: list[Candidate]) -> None:
        rivals = [each for each in candidates if each.figures.events & self._claimed_events]
        left = self._claims.left_of(rivals)
        for each in candidates:
            self._keep_if_it_passes(each, left.get(each, each.figures.totals))

    def _keep_if_it_passes(self, candidate: Candidate, left: Totals) -> None:
        """What is left of an episode must still beat all that chance would give."""
        whole, support = candidate.figures, left.support
        links = tuple(replace(link, held=link.held * support // max(whole.support, support, 1)) for link in whole.links)
        self._left[candidate] = Figures(whole.steps, *left, links)
        if not self._test.is_passed_by(self._left[candidate], candidate.needed):
            del self._left[candidate]

    def _drop_as_said(self, said: list[Candidate]) -> None:
        while said := [each for each in said if self._left.pop(each, None)]:
            self._said += said
            said = [part for part in self._left if any(gives_way(part, whole) for whole in said)]


def _cheap_part(candidates: list[Candidate]) -> list[Candidate]:
    """The first few, as many as have few occurrences in all, counting those of their parts."""
    costs = itertools.accumulate(each.figures.support * (1 + length(each.steps)) for each in candidates)
    return candidates[: bisect.bisect_right(list(costs), _CHEAP_OCCURRENCES)]


def _rank(figures: Figures) -> tuple[bool, float, float, int, Steps]:
    """Gains, then what is worth nothing, then losses; the largest first. Support above chance breaks ties."""
    above_chance = figures.support - figures.expected
    excess = abs(figures.utility) * above_chance / figures.support
    return figures.utility < 0, -excess, -above_chance, length(figures.steps), figures.steps
