"""Drops the episodes that are little more than a part of a longer one."""

from collections import defaultdict
from collections.abc import Sequence

from umepi_db.discovery.growth import Candidate
from umepi_db.discovery.scope import events_of
from umepi_db.results.lift import Figures
from umepi_db.results.tracing import Steps

# An episode gives way to one that contains it and keeps this share of its support above chance.
_KEPT_SHARE = 0.6


def give_way(candidates: Sequence[Candidate]) -> list[Candidate]:
    holders: dict[int, set[int]] = defaultdict(set)
    for index, candidate in enumerate(candidates):
        for event in events_of(candidate.figures.steps):
            holders[event].add(index)

    def is_a_part(part: Figures) -> bool:
        wholes = (candidates[i].figures for i in set.intersection(*(holders[e] for e in events_of(part.steps))))
        return any(
            len(whole.links) > len(part.links)
            and _above_chance(whole) >= _KEPT_SHARE * _above_chance(part)
            and contains(whole.steps, part.steps)
            for whole in wholes
        )

    return [candidate for candidate in candidates if not is_a_part(candidate.figures)]


def contains(whole: Steps, part: Steps) -> bool:
    later_steps = iter(whole)
    return all(any(set(step) <= set(wider) for wider in later_steps) for step in part)


def _above_chance(figures: Figures) -> float:
    return figures.support - figures.expected
