"""Picks episodes one by one, each for what the earlier picks have left unclaimed.

Most candidates are variants of each other, and the first picks leave nothing of them. Measuring them all in full
would be a waste. So they are ranked by what is known so far, and only those that reach the top are measured further.
That is safe, because a further link can only lower a lift.
"""

import bisect
import itertools
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace

from umepi_db.discovery.candidates import Candidate, measure_exactly, measure_links
from umepi_db.discovery.claims import Claims
from umepi_db.discovery.giving_way import gives_way
from umepi_db.discovery.rhythms import explained_by_rhythm
from umepi_db.discovery.significance import SignificanceTest
from umepi_db.tracing.lift import Figures
from umepi_db.tracing.steps import Steps, contains, length
from umepi_db.tracing.totals import Totals
from umepi_db.tracing.tracer import Tracer

# Candidates are measured this many at a time, to save statements. The number doubles each time.
_FIRST_LOOK, _WIDEST_LOOK = 64, 512
# Any question costs about as much as it does to trace this many occurrences, or this many for each instance.
_CHEAP_OCCURRENCES, _CHEAP_PER_INSTANCE = 100_000, 0.5


class Picker:
    def __init__(self, whole: Tracer, candidates: Iterable[Candidate], claims: Claims, test: SignificanceTest) -> None:
        self._whole, self._claims, self._test = whole, claims, test
        self._remaining = {each: each.figures for each in candidates if test.is_passed_by(each.figures, each.needed)}
        """The candidates that may still be picked, with what the picks leave of them."""
        self._outdated: set[Candidate] = set()
        """The estimates that do not yet allow for the latest picks."""
        self._look = _FIRST_LOOK
        self._claimed_events: set[int] = set()
        self._accounted_for: list[Candidate] = []
        """The picks, the episodes that give way to them, those that give way to these, and so on."""
        self._picks: list[Steps] = []
        self._claimed_away: set[Candidate] = set()
        """Those that beat chance, but not with what the picks leave of them."""
        self._drop_rhythms([each for each in self._remaining if each.has_all_links])

    def picks(self, tick: Callable[[], None]) -> Iterator[Candidate]:
        """Yields the picks in order, each with exact figures, until no candidate is left."""
        while best := self._best(tick):
            yield (picked := self._whole_of(best))
            events = picked.figures.events
            self._picks.append(picked.steps)
            self._claims.add(picked.steps)
            self._claimed_events |= events
            self._remaining[picked] = picked.figures
            self._drop_with_parts([best, picked])
            self._remaining = {each: left for each, left in self._remaining.items() if left.events != events}
            rivals = [each for each, left in self._remaining.items() if left.events & events]
            self._outdated.update(rivals)
            self._judge_again([each for each in rivals if each.is_exact])

    def _whole_of(self, best: Candidate) -> Candidate:
        """The episode to list for `best`, which may be only the end of a funnel.

        If most people leave `A -> B -> C -> D` after B, then `A -> B` is picked first, and its claims leave nothing of
        the whole. But `C -> D` hardly occurs without that start, so the whole is listed in its place.
        """
        while wholes := [each for each in self._claimed_away if gives_way(best, each) and self._goes_on(each.steps)]:
            whole = min(wholes, key=lambda each: _rank(each.figures))
            self._claimed_away.remove(whole)
            if not whole.is_exact:
                measure_exactly([whole], self._whole)
            passes = self._test.is_passed_by(whole.figures, whole.needed)
            if passes and gives_way(best, whole) and not explained_by_rhythm([whole], self._test):
                best = whole
        return best

    def _goes_on(self, steps: Steps) -> bool:
        return any(len(pick) < len(steps) and contains(steps, pick) for pick in self._picks)

    def _best(self, tick: Callable[[], None]) -> Candidate | None:
        while self._remaining:
            tick()
            best, doubtful = self._look_from_the_top()
            if best and best.is_exact:
                return best
            if best:
                self._measure_exactly(best)
            elif outdated := [each for each in doubtful if each in self._outdated]:
                self._judge_again(outdated)  # cheaper than measuring, and the picks leave nothing of most
            else:
                measure_links(doubtful)
                self._after_measuring(doubtful)
                self._look = min(2 * self._look, _WIDEST_LOOK)
        return None

    def _look_from_the_top(self) -> tuple[Candidate | None, list[Candidate]]:
        """Returns the next pick if it is certain. If not, returns the candidates to measure first."""
        doubtful: dict[Candidate, None] = {}
        for each in self._ranked():
            if len(doubtful) >= self._look:
                break
            if self._is_doubtful(each):
                doubtful[each] = None
                continue
            # An episode cannot be picked while there is a longer candidate that it would give way to.
            longer_ones = [longer for longer in self._remaining if gives_way(each, longer)]
            if not longer_ones and not doubtful:
                return each, []
            if all(map(self._is_doubtful, longer_ones)):
                doubtful |= dict.fromkeys(longer_ones)
        return None, list(doubtful)

    def _is_doubtful(self, candidate: Candidate) -> bool:
        return not candidate.has_all_links or candidate in self._outdated

    def _measure_exactly(self, best: Candidate) -> None:
        """The next candidates in line are measured along with it, if that costs little."""
        waiting = [each for each in self._ranked() if each.has_all_links and not each.is_exact and each is not best]
        # Measuring lift also traces a part for each event.
        costs = itertools.accumulate(each.figures.support * (1 + length(each.steps)) for each in waiting)
        cheap = max(_CHEAP_OCCURRENCES, _CHEAP_PER_INSTANCE * self._whole.events.instances)
        chosen = [best, *waiting[: bisect.bisect_right(list(costs), cheap)]]
        measure_exactly(chosen, self._whole)
        self._after_measuring(chosen)

    def _ranked(self) -> list[Candidate]:
        return sorted(self._remaining, key=lambda each: _rank(self._remaining[each]))

    def _after_measuring(self, candidates: list[Candidate]) -> None:
        self._judge_again(candidates)
        self._drop_rhythms([each for each in candidates if each in self._remaining])
        self._drop_with_parts(
            [each for each in candidates if any(gives_way(each, other) for other in self._accounted_for)]
        )

    def _drop_rhythms(self, candidates: list[Candidate]) -> None:
        for each in explained_by_rhythm(candidates, self._test):
            del self._remaining[each]

    def _judge_again(self, candidates: list[Candidate]) -> None:
        rivals = [each for each in candidates if each.figures.events & self._claimed_events]
        left = self._claims.left_of(rivals, likely=[each for each in self._remaining if each.is_exact])
        self._outdated.difference_update(candidates)
        for each in candidates:
            self._keep_if_it_passes(each, left.get(each, each.figures.totals))

    def _keep_if_it_passes(self, candidate: Candidate, left: Totals) -> None:
        """The occurrences that the picks leave must beat the expected support of the whole episode."""
        full, support = candidate.figures, left.support
        links = tuple(replace(link, held=link.held * support // max(full.support, support, 1)) for link in full.links)
        self._remaining[candidate] = Figures(full.steps, *left, links)
        if not self._test.is_passed_by(self._remaining[candidate], candidate.needed):
            del self._remaining[candidate]
            if self._test.is_passed_by(full, candidate.needed):
                self._claimed_away.add(candidate)

    def _drop_with_parts(self, dropped: list[Candidate]) -> None:
        """Drops these candidates, then those that give way to them, and so on."""
        while dropped := [each for each in dropped if self._remaining.pop(each, None)]:
            self._accounted_for += dropped
            dropped = [part for part in self._remaining if any(gives_way(part, longer) for longer in dropped)]


def _rank(figures: Figures) -> tuple[bool, float, float, int, Steps]:
    """Sorts by the size of the excess utility, with losses after all the others. Support above chance breaks ties."""
    above_chance = figures.support - figures.expected
    return figures.utility < 0, -abs(figures.excess_utility), -above_chance, length(figures.steps), figures.steps
