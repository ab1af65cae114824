"""How often chance would give an episode, judged by each of its events in turn. docs/definitions.md defines it."""

import functools
import itertools
import operator
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from umepi_db.core.occurrence_rule import OccurrenceRule
from umepi_db.runtime.executor import Row
from umepi_db.runtime.templates import as_list
from umepi_db.tracing.following import trace
from umepi_db.tracing.rooms import Place, rooms_of
from umepi_db.tracing.shard import Shard
from umepi_db.tracing.steps import Steps, events_of
from umepi_db.tracing.totals import Totals, add_up, count_traced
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
    completeness: float = 1.0
    """Under rules for steps, the rooms hold only this share of the episode's occurrences. See docs/definitions.md."""

    @property
    def expected_support(self) -> float:
        return self.expected / self.completeness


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
        return max((link.expected_support for link in self.links), default=0.0)

    @property
    def excess_utility(self) -> float:
        return self.utility * (self.support - self.expected) / self.support

    @property
    def lift(self) -> float | None:
        return _rounded(self.support / self.expected) if self.expected else None


def measure(tracer: Tracer, episodes: Sequence[Steps]) -> list[Figures]:
    """The figures of each episode at its earliest fits, in the order given.

    The links of `A -> B -> C` need the rooms of `B -> C`, `A -> C` and `A -> B`, so these parts are traced with it.
    """
    keys = {steps: key for key, steps in enumerate(dict.fromkeys(episodes))}
    own_keys, counts = range(len(keys)), tracer.events.counts
    vacated = {steps: list(_vacated(steps)) for steps in keys}
    vacancies = []
    for place, link in itertools.chain(*vacated.values()):
        key = keys.setdefault(_as_traced(place, tracer.rule), len(keys))
        in_step = sum(counts[event] for event in place.own_events)
        vacancies.append(_Vacancy(key, place, link.event, counts[link.event], in_step))
    traced = {key: steps for steps, key in keys.items()}
    answers = tracer.ask(_count_links, traced, own_keys, vacancies, tracer.events.instances) if keys else []
    counted, sums = add_up(rows for rows, _ in answers), [(0, 0, 0, 0)] * len(vacancies)
    for index, *figures in (row for _, rows in answers for row in rows):
        sums[index] = tuple(map(operator.add, sums[index], figures))
    measured = ((rooms, held, _unscaled(expected), _unscaled(strict)) for rooms, held, expected, strict in sums)
    found = {}
    for steps, own in vacated.items():
        total = counted.get(keys[steps], Totals())
        links = [Link(link.step, link.event, *next(measured)) for _, link in own]
        if tracer.rule.limits_steps:
            links = [replace(link, completeness=link.held / total.support) if link.held else link for link in links]
        found[steps] = Figures(steps, *total, tuple(links))
    return [found[steps] for steps in episodes]


def _as_traced(place: Place, rule: OccurrenceRule) -> Steps:
    """The neighbours of a middle step need not obey the rules for steps with each other, so the step stays, empty."""
    if not rule.limits_steps or place.own_events or place.is_at_an_end:
        return place.steps
    return (*place.steps[: place.position // 2], (), *place.steps[place.position // 2 :])


class _Vacancy(NamedTuple):
    """The place that is left when one event is taken out of an episode."""

    key: int
    """That of the part which remains."""
    place: Place
    event: int
    instances: int
    """How many the event has in all the data."""
    instances_in_step: int
    """How many the events have that share its step."""


def _count_links(
    shard: Shard, episodes: Mapping[int, Steps], own_keys: range, vacancies: Sequence[_Vacancy], all_instances: int
) -> tuple[list[Row], list[Row]]:
    """One shard's part of the totals, and of the link of each vacancy by its index."""
    of_part: dict[int, dict[int, _Vacancy]] = defaultdict(dict)
    for index, each in enumerate(vacancies):
        of_part[each.key][index] = each
    totals, links = [], []
    looking_for = {key: [each.event for each in own.values()] for key, own in of_part.items()}
    for batch in trace(shard, episodes, looking_for=looking_for):
        totals += count_traced(shard, (key for key in batch if key in own_keys))
        if asked := {index: each for key in batch for index, each in of_part[key].items()}:
            numbers = {(each.key, each.place): index for index, each in asked.items()}
            shard.create("rooms", rooms_of(shard, ((number, *place) for place, number in numbers.items())))
            rows = (
                [index, numbers[each.key, each.place], each.event, each.instances, each.instances_in_step]
                for index, each in asked.items()
            )
            links += shard.sql.rows("tracing/lift:links", links=as_list(rows), instances=all_instances)
    return totals, links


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
