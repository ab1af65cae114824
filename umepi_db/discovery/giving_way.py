"""Finds the episodes that are little more than a part of a longer one."""

from collections import defaultdict
from collections.abc import Sequence

from umepi_db.discovery.scope import events_of
from umepi_db.tracing.lift import Figures
from umepi_db.tracing.tracer import Steps

# An episode gives way to one that contains it and keeps this share of its support above chance.
_KEPT_SHARE = 0.6


def wholes_of(episodes: Sequence[Figures]) -> list[set[int]]:
    """For each episode, the indexes of those that it gives way to."""
    holders: dict[int, set[int]] = defaultdict(set)
    for index, episode in enumerate(episodes):
        for event in events_of(episode.steps):
            holders[event].add(index)
    return [
        {
            index
            for index in set.intersection(*(holders[event] for event in events_of(part.steps)))
            if _gives_way(part, episodes[index])
        }
        for part in episodes
    ]


def parts_of(whole: int, wholes: Sequence[set[int]]) -> set[int]:
    """The episodes that give way to this one, or to one of those, and so on."""
    parts: set[int] = set()
    latest = {whole}
    while latest := {index for index, its_wholes in enumerate(wholes) if not latest.isdisjoint(its_wholes)} - parts:
        parts |= latest
    return parts


def contains(whole: Steps, part: Steps) -> bool:
    later_steps = iter(whole)
    return all(any(set(step) <= set(wider) for wider in later_steps) for step in part)


def _gives_way(part: Figures, whole: Figures) -> bool:
    return (
        len(whole.links) > len(part.links)
        and whole.support - whole.expected >= _KEPT_SHARE * (part.support - part.expected)
        and contains(whole.steps, part.steps)
    )
