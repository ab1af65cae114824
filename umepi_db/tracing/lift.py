"""How often chance would give an episode, judged by each of its events in turn. docs/discover.md defines it."""

import functools
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from umepi_db.tracing.tracer import Steps, Tracer, as_list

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


@dataclass(frozen=True)
class Figures:
    steps: Steps
    support: int
    sequences: int
    utility: int
    """In whole units, by the earliest fits."""
    links: tuple[Link, ...]
    """In the order of the episode's text. A single event has none."""

    @functools.cached_property
    def expected(self) -> float:
        return max((link.expected for link in self.links), default=0.0)

    @property
    def lift(self) -> float | None:
        return _rounded(self.support / self.expected) if self.expected else None


def measure(tracer: Tracer, episodes: Sequence[Steps]) -> list[Figures]:
    """The figures of each episode, in the order given."""
    links = _links(tracer, episodes)
    counted = totals(tracer, episodes)
    return [Figures(steps, *total, tuple(links[steps])) for steps, total in zip(episodes, counted, strict=True)]


def totals(tracer: Tracer, episodes: Sequence[Steps]) -> list[tuple[int, int, int]]:
    """The support, sequences and utility of each episode, in the order given."""
    found = [(0, 0, 0)] * len(episodes)
    for _ in tracer.trace(dict(enumerate(episodes))):
        for key, support, sequences, utility in tracer.sql.rows("tracing/lift:totals"):
            found[key] = (support, sequences, utility)
    return found


def fill_rooms(tracer: Tracer, places: Sequence[Place]) -> Iterator[list[int]]:
    """Yields the indexes of each batch of places, while their rooms are in `rooms`."""
    by_episode: dict[Steps, list[int]] = defaultdict(list)
    for index, place in enumerate(places):
        by_episode[place.steps].append(index)
    episodes = dict(enumerate(by_episode))
    for keys in tracer.trace(episodes):
        rows = [
            [index, key, places[index].position, len(places[index].own_events)]
            for key in keys
            for index in by_episode[episodes[key]]
        ]
        tracer.create("rooms", "tracing/rooms", places=as_list(rows))
        yield [index for index, *_ in rows]


def _links(tracer: Tracer, episodes: Iterable[Steps]) -> dict[Steps, list[Link]]:
    links: dict[Steps, list[Link]] = {steps: [] for steps in episodes}
    vacancies: dict[Place, list[tuple[Steps, int]]] = defaultdict(list)
    for steps, own in links.items():
        for place, link in _vacated(steps):
            vacancies[place].append((steps, len(own)))
            own.append(link)
    places, counts = list(vacancies), tracer.counts
    for indexes in fill_rooms(tracer, places):
        asked = [(index, steps, at) for index in indexes for steps, at in vacancies[places[index]]]
        rows = []
        for number, (index, steps, at) in enumerate(asked):
            event = links[steps][at].event
            rows.append([number, index, event, counts[event], sum(counts[own] for own in places[index].own_events)])
        answers = tracer.sql.rows("tracing/lift:links", links=as_list(rows), instances=sum(counts))
        for number, rooms, held, *chances in answers:
            _, steps, at = asked[number]
            link = links[steps][at]
            links[steps][at] = Link(link.step, link.event, rooms, held, *map(_from_parts, chances))
    return links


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
