"""How often chance would give an episode, judged by each of its events in turn. docs/definitions.md defines it."""

import functools
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from umepi_db.core.choices import OccurrenceUtility
from umepi_db.runtime.templates import as_list
from umepi_db.tracing.rooms import Place, fill_rooms
from umepi_db.tracing.steps import Steps, events_of
from umepi_db.tracing.totals import Totals, totals_of_batch
from umepi_db.tracing.tracer import Tracer

# sql/tracing/lift.sql multiplies probabilities by this, to add them up as whole numbers.
_PROBABILITY_SCALE = 10**15


@dataclass(frozen=True)
class Link:
    """How often one event of an episode is in the rooms that the rest of the episode leaves for it."""

    step: int
    """The number of the event's step, from 1."""
    event: int
    rooms: int = 0
    held: int = 0
    """How many of the rooms hold the event."""
    expected: float = 0.0
    """How many would hold it by chance."""
    strictly_expected: float = 0.0
    """The same, if chance never puts an event twice into one time point. This matters where event types are few."""


@dataclass(frozen=True)
class Figures:
    """An episode with its totals, and with the links from which its lift follows."""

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
    """The figures of each episode, in the order given.

    The links of `A -> B -> C` need the rooms of `B -> C`, `A -> C` and `A -> B`, so these parts are traced with it.
    """
    links: dict[Steps, list[Link]] = {steps: [] for steps in episodes}
    # The keys are all that must be traced: the episodes themselves, and their parts.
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


@dataclass(frozen=True)
class _Vacancy:
    """The place that is left when one event is taken out of an episode. That event's link is `links[index]`."""

    place: Place
    links: list[Link]
    index: int

    @property
    def link(self) -> Link:
        return self.links[self.index]


def _measure_links(tracer: Tracer, asked: list[tuple[int, _Vacancy]]) -> None:
    """Fills in the link of each vacancy. Each is paired with the key that its part has in `traced`."""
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
        each.links[each.index] = Link(each.link.step, each.link.event, rooms, held, *map(_unscaled, chances))


def _vacated(steps: Steps) -> Iterator[tuple[Place, Link]]:
    """For each event, the place that is left when it is taken out, and its link, not yet measured."""
    for index, step in enumerate(steps):
        for event in step:
            others = tuple(other for other in step if other != event)
            if rest := tuple(filter(None, (*steps[:index], others, *steps[index + 1 :]))):
                yield Place(rest, 2 * index + bool(others)), Link(index + 1, event)


def _unscaled(scaled: int) -> float:
    return _rounded(scaled / _PROBABILITY_SCALE)


def _rounded(figure: float) -> float:
    """To twelve digits, since maths libraries differ in the last ones."""
    return float(f"{figure:.12g}")
