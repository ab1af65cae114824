"""How often chance would give an episode, judged by each of its events in turn. docs/discover.md defines it."""

import functools
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from umepi_db.core.choices import OccurrenceUtility
from umepi_db.runtime.templates import as_list
from umepi_db.tracing.tracer import Steps, Tracer, events_of

# tracing/lift.sql counts chances in these parts of one.
_PARTS = 10**15


@dataclass(frozen=True)
class Place:
    """Where one more event could go in an episode. Position 0 is before the first step, 1 in it, 2 after it, ..."""

    steps: Steps
    position: int

    @property
    def own_events(self) -> tuple[int, ...]:
        return self.steps[self.position // 2] if self.position % 2 else ()

    def filled(self, event: int) -> Steps:
        before, after = self.steps[: self.position // 2], self.steps[(self.position + 1) // 2 :]
        return (*before, tuple(sorted((*self.own_events, event))), *after)


@dataclass(frozen=True)
class Link:
    """One event of an episode, against the rooms that the others leave for it."""

    step: int
    """From 1."""
    event: int
    rooms: int = 0
    held: int = 0
    """The rooms that do hold the event."""
    expected: float = 0.0
    strictly_expected: float = 0.0
    """Allows for a time point holding no event twice, which lift does not. It matters where event types are few."""


class Totals(NamedTuple):
    support: int = 0
    sequences: int = 0
    utility: int = 0
    """In whole units."""
    repeats: Mapping[int, float] = {}
    """For each number of occurrences, how many sequences have that many."""


@dataclass(frozen=True)
class Figures:
    steps: Steps
    support: int
    sequences: int
    utility: int
    repeats: Mapping[int, float]
    links: tuple[Link, ...]
    """In the order of the episode's text. A single event has none."""

    @property
    def totals(self) -> Totals:
        return Totals(self.support, self.sequences, self.utility, self.repeats)

    @functools.cached_property
    def events(self) -> frozenset[int]:
        return events_of(self.steps)

    @functools.cached_property
    def expected(self) -> float:
        return max((link.expected for link in self.links), default=0.0)

    @property
    def lift(self) -> float | None:
        return _rounded(self.support / self.expected) if self.expected else None


def measure(tracer: Tracer, episodes: Sequence[Steps], counting: OccurrenceUtility = "earliest") -> list[Figures]:
    """The figures of each episode, in the order given. They are traced together with their parts."""
    links: dict[Steps, list[Link]] = {steps: [] for steps in episodes}
    # For each part that is left when an event is taken out: the place of that event, and whose link it is.
    vacancies: dict[Steps, list[_Vacancy]] = defaultdict(list, {steps: [] for steps in episodes})
    for steps, own in links.items():
        for place, link in _vacated(steps):
            vacancies[place.steps].append(_Vacancy(place, own, len(own)))
            own.append(link)
    traced = dict(enumerate(vacancies))
    counted = dict.fromkeys(episodes, Totals())
    for keys in tracer.trace(traced, counting, lambda key: (each.link.event for each in vacancies[traced[key]])):
        for key, total in totals_of_batch(tracer, (key for key in keys if traced[key] in links)).items():
            counted[traced[key]] = total
        _measure_links(tracer, [(key, vacancy) for key in keys for vacancy in vacancies[traced[key]]])
    return [Figures(steps, *counted[steps], tuple(links[steps])) for steps in episodes]


def totals(tracer: Tracer, episodes: Sequence[Steps], counting: OccurrenceUtility | None = "earliest") -> list[Totals]:
    """In the order given."""
    found: dict[int, Totals] = {}
    for keys in tracer.trace(dict(enumerate(episodes)), counting):
        found |= totals_of_batch(tracer, keys)
    return [found.get(key, Totals()) for key in range(len(episodes))]


def fill_rooms(tracer: Tracer, places: Iterable[tuple[int, int, Place]]) -> None:
    """Fills `rooms` from the batch that is traced. Each place comes after its own number and its episode's key."""
    rows = ([number, key, place.position, len(place.own_events), len(place.steps)] for number, key, place in places)
    tracer.create("rooms", "tracing/rooms", places=as_list(rows))


def totals_of_batch(tracer: Tracer, keys: Iterable[int]) -> dict[int, Totals]:
    """Of those of the traced episodes that occur."""
    return {key: Totals(*total) for key, *total in tracer.sql.rows("tracing/lift:totals", episodes=as_list(keys))}


@dataclass(frozen=True)
class _Vacancy:
    """The place that an event leaves in an episode, and where its link is kept."""

    place: Place
    links: list[Link]
    index: int

    @property
    def link(self) -> Link:
        return self.links[self.index]


def _measure_links(tracer: Tracer, asked: list[tuple[int, _Vacancy]]) -> None:
    """Each vacancy comes after the key of its part in the batch that is traced."""
    if not asked:
        return
    numbers, counts = {(key, each.place): number for number, (key, each) in enumerate(asked)}, tracer.counts
    fill_rooms(tracer, ((number, key, place) for (key, place), number in numbers.items()))
    rows = []
    for index, (key, each) in enumerate(asked):
        event, own = each.link.event, sum(counts[event] for event in each.place.own_events)
        rows.append([index, numbers[key, each.place], event, counts[event], own])
    for index, rooms, held, *chances in tracer.sql.rows(
        "tracing/lift:links", links=as_list(rows), instances=sum(counts)
    ):
        _, each = asked[index]
        each.links[each.index] = Link(each.link.step, each.link.event, rooms, held, *map(_from_parts, chances))


def _vacated(steps: Steps) -> Iterator[tuple[Place, Link]]:
    """For each event, the place that it leaves when it is taken out."""
    for index, step in enumerate(steps):
        for event in step:
            others = tuple(other for other in step if other != event)
            if rest := tuple(filter(None, (*steps[:index], others, *steps[index + 1 :]))):
                yield Place(rest, 2 * index + bool(others)), Link(index + 1, event)


def _from_parts(parts: int) -> float:
    return _rounded(parts / _PARTS)


def _rounded(figure: float) -> float:
    """To twelve digits, since maths libraries differ in the last ones."""
    return float(f"{figure:.12g}")
