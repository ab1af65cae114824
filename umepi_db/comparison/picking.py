"""Picks differences one by one. Each must say something that the earlier picks have not."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

from umepi_db.comparison.classes import Classes
from umepi_db.comparison.evidence import LEAST_ODDS_RATIO, NEAR_SHARE, Difference, evidence_for_length
from umepi_db.comparison.growth import Growth
from umepi_db.tracing.steps import events_of, length

# Episodes are grown anew after this many picks, since those change what stands out.
_PICKS_PER_GROWTH = 5

# Episodes that were weighed in a sample are counted this many at a time. An odds ratio there may be too low by chance.
_COUNTED_AT_ONCE, _ROOM_FOR_ERROR = 10, 0.9

# The exact test is slow. It is run on this many of the best differences at most, and only on those that have few
# possible values and that came near to passing the quick test.
_MOST_EXACT_TESTS, _MOST_POSSIBLE_VALUES = 12, 400


@dataclass(frozen=True)
class Pick:
    key: int
    group: int
    odds_ratio: float
    """Measured in the classes before any split, so it does not depend on the other picks."""


class Picker:
    def __init__(self, classes: Classes, growth: Growth, event_types: int) -> None:
        self._classes, self._growth, self._event_types = classes, growth, event_types
        self._picks: list[Pick] = []
        self._unsplit: dict[int, list[Difference]] = {}
        """For each episode, its differences before any split that could pass. Once it is decided, it has none."""

    def picks(self, tick: Callable[[], None]) -> Iterator[Pick]:
        """Yields the picks in order, until no further episode passes."""
        while True:
            keys, before = self._growth.grow(tick), len(self._picks)
            self._screen([key for key in keys if key not in self._unsplit and not self._growth.is_sampled(key)])
            while len(self._picks) < before + _PICKS_PER_GROWTH and (pick := self._best(keys)):
                self._picks.append(pick)
                yield pick
                self._classes.split_by(pick.key)
                tick()
            if len(self._picks) == before:
                return

    def _screen(self, keys: list[int]) -> None:
        """A pick must pass in the unsplit classes too. Otherwise the counts that the user sees would contradict it."""
        found = self._classes.differences(keys, is_split=False)
        for key in keys:
            self._unsplit[key] = [
                each
                for each in found[key]
                if each.odds_ratio >= LEAST_ODDS_RATIO and each.evidence >= NEAR_SHARE * self._needed(key)
            ]

    def _best(self, keys: list[int]) -> Pick | None:
        """A very common episode is counted in all the cases only once it is among the best in its sample."""
        estimates = self._growth.estimates(key for key in keys if key not in self._unsplit)
        margins = {
            key: each.evidence - self._needed(key)
            for key, each in estimates.items()
            if each.odds_ratio >= _ROOM_FOR_ERROR * LEAST_ODDS_RATIO and each.evidence >= NEAR_SHARE * self._needed(key)
        }
        waiting = sorted(margins, key=lambda key: -margins[key])
        while True:
            self._screen(waiting[:_COUNTED_AT_ONCE])
            waiting = waiting[_COUNTED_AT_ONCE:]
            if (pick := self._best_of([key for key in keys if self._unsplit.get(key)])) or not waiting:
                return pick

    def _best_of(self, keys: list[int]) -> Pick | None:
        classes = self._classes
        found = classes.differences(keys, is_split=True)
        fresh = [(key, each) for key in found for each in found[key] if not self._is_mirror_image(key, each)]
        for key, difference in self._passing(fresh, is_split=True):
            group = classes.group_of(difference)
            alike = [(key, each) for each in self._unsplit[key] if classes.group_of(each) == group]
            self._unsplit[key] = []
            certain = [(key, each) for key, each in alike if each.evidence >= self._needed(key)]
            for _, each in certain or self._passing(alike, is_split=False):
                return Pick(key, group, each.odds_ratio)
        return None

    def _passing(self, found: list[tuple[int, Difference]], *, is_split: bool) -> list[tuple[int, Difference]]:
        """Those with enough evidence. The one whose evidence most exceeds its need comes first."""
        needed = {key: self._needed(key) for key, _ in found}
        evidence = {(key, each): each.evidence for key, each in found if each.odds_ratio >= LEAST_ODDS_RATIO}

        def by_margin() -> list[tuple[int, Difference]]:
            return sorted(evidence, key=lambda one: (needed[one[0]] - evidence[one], self._classes.episodes[one[0]]))

        near = [(key, each) for key, each in by_margin() if each.evidence >= NEAR_SHARE * needed[key]]
        cheap = [(key, each) for key, each in near[:_MOST_EXACT_TESTS] if each.possible_values <= _MOST_POSSIBLE_VALUES]
        evidence |= zip(cheap, self._classes.exact_evidence(cheap, is_split=is_split), strict=True)
        return [one for one in by_margin() if evidence[one] >= needed[one[0]]]

    def _needed(self, key: int) -> float:
        return evidence_for_length(length(self._classes.episodes[key]), self._event_types, self._classes.group_count)

    def _is_mirror_image(self, key: int, difference: Difference) -> bool:
        """Once `A -> B` is picked for one of two groups, `B -> A` for the other group would say the same again."""
        episodes, group = self._classes.episodes, self._classes.group_of(difference)
        events = events_of(episodes[key])
        is_of_two = self._classes.group_count == 2 and len(events) > 1
        return is_of_two and any(
            pick.group != group and events <= events_of(episodes[pick.key]) for pick in self._picks
        )
