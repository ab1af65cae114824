"""The places in an episode where one more event could go, and the rooms that its occurrences have there."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from umepi_db.runtime.templates import Query, as_list
from umepi_db.tracing.shard import Shard
from umepi_db.tracing.steps import Step, Steps


@dataclass(frozen=True)
class Place:
    steps: Steps
    position: int
    """0 is before the first step, 1 is in it, 2 is after it, 3 is in the second step, and so on."""

    @property
    def own_events(self) -> Step:
        """The events that are here already. A place between two steps has none."""
        return self.steps[self.position // 2] if self.position % 2 else ()

    @property
    def is_at_an_end(self) -> bool:
        return self.position in (0, 2 * len(self.steps))

    def filled(self, event: int) -> Steps:
        """The episode with the event added here."""
        before, after = self.steps[: self.position // 2], self.steps[(self.position + 1) // 2 :]
        return (*before, tuple(sorted((*self.own_events, event))), *after)


def places_in(steps: Steps, shape: str | None) -> Iterator[Place]:
    """A serial episode can only grow by a new step, and a simultaneous one only within its step."""
    for position in range(2 * len(steps) + 1):
        if shape != ("serial" if position % 2 else "simultaneous"):
            yield Place(steps, position)


def rooms_of(shard: Shard, places: Iterable[tuple[int, int, Place]]) -> Query:
    """A query for rooms in `traced`. Each item is (a number for the place, the key of its episode, the place)."""
    rows = ([number, key, place.position, len(place.own_events), len(place.steps)] for number, key, place in places)
    return shard.sql.query("tracing/rooms", places=as_list(rows))
