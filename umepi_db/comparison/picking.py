"""Picks differences one by one. Each must say something that the earlier picks have not."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

from umepi_db.comparison.classes import Classes
from umepi_db.comparison.evidence import LEAST_ODDS_RATIO, Difference, evidence_for_length
from umepi_db.comparison.growth import Growth
from umepi_db.tracing.tracer import events_of, length

# Episodes are grown anew after this many picks, since those change what stands out.
_PICKS_FOR_A_GROWTH = 5

# The exact tail is worked out for so many of the best, if its cost is low and the bound gives this share of the need.
_MOST_EXACT, _MOST_OUTCOMES, _NEAR = 12, 400, 0.3


@dataclass(frozen=True)
class Pick:
    key: int
    group: int
    odds_ratio: float
    """Among cases that are alike in activity, whatever the other picks."""


class Picker:
    def __init__(self, classes: Classes, growth: Growth, event_types: int) -> None:
        self._classes, self._growth, self._event_types = classes, growth, event_types
        self._picks: list[Pick] = []
        self._refused: set[int] = set()

    def picks(self, tick: Callable[[], None]) -> Iterator[Pick]:
        """In order, for as long as any is left."""
        while True:
            keys, before = self._growth.grow(tick), len(self._picks)
            while len(self._picks) < before + _PICKS_FOR_A_GROWTH and (pick := self._best(keys)):
                self._picks.append(pick)
                yield pick
                self._classes.split_by(pick.key)
                tick()
            if len(self._picks) == before:
                return

    def _best(self, keys: list[int]) -> Pick | None:
        """It must also pass in the classes as they first were, or its own counts would contradict it."""
        classes = self._classes
        found = classes.differences((key for key in keys if key not in self._refused), is_split=True)
        fresh = [(key, each) for key in found for each in found[key] if not self._is_mirror_image(key, each)]
        passing = self._passing(fresh, is_split=True)
        plain = classes.differences({key for key, _ in passing}, is_split=False)
        for key, difference in passing:
            alike = [(key, each) for each in plain[key] if classes.group_of(each) == classes.group_of(difference)]
            self._refused.add(key)
            for _, each in self._passing(alike, is_split=False):
                return Pick(key, classes.group_of(each), each.odds_ratio)
        return None

    def _passing(self, found: list[tuple[int, Difference]], *, is_split: bool) -> list[tuple[int, Difference]]:
        """Those with enough evidence. The one whose evidence most exceeds its need comes first."""
        needed = {key: self._needed(key) for key, _ in found}
        evidence = {(key, each): each.evidence for key, each in found if each.odds_ratio >= LEAST_ODDS_RATIO}

        def by_margin() -> list[tuple[int, Difference]]:
            return sorted(evidence, key=lambda one: (needed[one[0]] - evidence[one], self._classes.episodes[one[0]]))

        near = [(key, each) for key, each in by_margin() if each.evidence >= _NEAR * needed[key]]
        cheap = [(key, each) for key, each in near[:_MOST_EXACT] if each.outcomes <= _MOST_OUTCOMES]
        evidence |= zip(cheap, self._classes.exact_evidence(cheap, is_split=is_split), strict=True)
        return [one for one in by_margin() if evidence[one] >= needed[one[0]]]

    def _needed(self, key: int) -> float:
        return evidence_for_length(length(self._classes.episodes[key]), self._event_types, self._classes.groups)

    def _is_mirror_image(self, key: int, difference: Difference) -> bool:
        """If one group has `A -> B` where the others have both events otherwise, `B -> A` is no second finding."""
        episodes, group = self._classes.episodes, self._classes.group_of(difference)
        events = events_of(episodes[key])
        is_of_two = self._classes.groups == 2 and len(events) > 1
        return is_of_two and any(
            pick.group != group and events <= events_of(episodes[pick.key]) for pick in self._picks
        )
