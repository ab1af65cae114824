"""The step that all searches share: trace some episodes, find the rooms at their places, and count what fills them.

Each search then judges those counts by its own statistics, to choose which event to add next.
"""

import contextlib
import itertools
import math
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from umepi_db.runtime.executor import Executor, Row
from umepi_db.runtime.templates import Sql, as_list
from umepi_db.store.snapshot import integer_type
from umepi_db.tracing.crew import Tables
from umepi_db.tracing.following import trace
from umepi_db.tracing.rooms import Place, rooms_of
from umepi_db.tracing.shard import Shard
from umepi_db.tracing.steps import Steps
from umepi_db.tracing.totals import Totals, add_up, count_traced
from umepi_db.tracing.tracer import Tracer

# Rooms are read again for each batch of places, so fewer are kept than of other rows.
_ROOMS_AT_ONCE = 1 / 6
# One batch counts about this many different extensions at most, or as many as the data has instances.
_BATCH_EXTENSIONS = 2_000_000
# It also reads about this many instances at most, or twice those of the data, so that progress shows often.
_BATCH_SLOTS = 20_000_000
# A place with this many rooms leaves out those above this many times their typical size, unless they are small anyway.
# A wholesaler's basket holds most events by chance, so it says little, and costs as much as all the others.
_MANY_ROOMS, _LARGE_ROOM, _SMALL_ROOM = 30, 1.5, 32


@dataclass(frozen=True)
class _Rooms:
    """Which rooms a shard is to have in `open_rooms`. A place is known there by its index."""

    episodes: dict[int, Steps]
    places: list[tuple[int, Place]]
    """Each with the key of its episode."""
    number: int = field(default_factory=itertools.count().__next__)

    def fill(self, shard: Shard, *, counts_totals: bool = False) -> list[Row]:
        rooms, totals = shard.batched("open_rooms", is_kept=True), []
        for batch in trace(shard, self.episodes):
            totals += count_traced(shard, batch) if counts_totals else []
            if self.places:
                places = ((number, key, place) for number, (key, place) in enumerate(self.places) if key in batch)
                rooms.add("tracing/room_counts:rooms", rooms=rooms_of(shard, places))
        return totals


@dataclass(frozen=True)
class Counting:
    """What a shard must know to count one batch of places."""

    rooms: _Rooms
    usable: str
    places: str
    ranks: int
    key_type: Sql
    is_last: bool

    def prepare(self, shard: Shard) -> Executor:
        """Returns the executor for statements that include `tracing/room_counts:filled`."""
        slots = shard.table("slots")
        shard.keep(
            "slots", self.usable, lambda: shard.sql.create(slots, "tracing/room_counts:slots", usable=self.usable)
        )
        shard.keep("open_rooms", self.rooms.number, lambda: self.rooms.fill(shard))
        shard.create("usual_rooms", "tracing/room_counts:usual_rooms", places=self.places)
        if self.is_last:
            shard.forget("open_rooms")
        return shard.sql.sharing(ranks=self.ranks, key_type=self.key_type)


@dataclass(frozen=True)
class PlaceBatch:
    """Places that are counted together. In SQL, a place is its index here."""

    tracer: Tracer
    places: list[Place]
    counting: Counting
    episodes_done: float
    """How many episodes this batch stands for, to show progress."""

    @contextlib.contextmanager
    def counted(self) -> Iterator[Executor]:
        """For statements that read `{{counted}}`, `{{room_sizes}}` and `{{ranked_events}}`."""
        with self.tracer.gather(_count, self.counting) as sql:
            sql = sql.sharing(
                ranks=self.counting.ranks, usable=self.counting.usable, instances=self.tracer.events.instances
            )
            yield sql.sharing(
                room_sizes=sql.query("tracing/room_counts:all_sizes"),
                counted=sql.query("tracing/room_counts:all_counts"),
                ranked_events=sql.query("tracing/room_counts:ranked_events"),
            )


def place_batches(
    tracer: Tracer,
    places: Mapping[Steps, Sequence[Place]],
    usable: Sequence[int],
    lowest_rank: Callable[[Place], int] = lambda place: 0,
    grows: Callable[[Steps, Totals], bool] | None = None,
) -> Iterator[PlaceBatch]:
    """Cuts the places of some episodes into batches. Those of one episode stay together.

    Only `usable` events are counted, and at each place only those from the index `lowest_rank` on. `grows` is given the
    totals of each episode that occurs, and says whether it is still worth extending.
    """
    episodes = dict(enumerate(places))
    for batch in tracer.batches(episodes, lambda key: len(places[episodes[key]]), size=_ROOMS_AT_ONCE):
        rooms = _Rooms(batch, [(key, place) for key in sorted(batch) for place in places[batch[key]]])
        answers = tracer.ask(_open_rooms, rooms, counts_totals=grows is not None)
        growing = set(batch)
        if grows:
            counted = add_up(totals for totals, _ in answers)
            growing = {key for key in sorted(counted) if grows(batch[key], counted[key])}
        sizes = _usual_sizes(sizes for _, sizes in answers)
        numbers = [number for number, (key, _) in enumerate(rooms.places) if key in growing]
        for some in _cut(tracer, rooms, numbers, sizes, len(usable)):
            own = [rooms.places[number][1] for number in some]
            rows = ([number, at, sizes[number].largest, lowest_rank(own[at])] for at, number in enumerate(some))
            ranks = max(len(usable), 1)
            counting = Counting(
                rooms, as_list(usable), as_list(rows), ranks, integer_type(len(some) * ranks), some[-1] == numbers[-1]
            )
            yield PlaceBatch(tracer, own, counting, len(batch) * len(some) / len(numbers))


class _Size(NamedTuple):
    slots: int = 0
    largest: int = 0


def _usual_sizes(answers: Iterable[list[Row]]) -> dict[int, _Size]:
    """For each place, at most how many slots there are to look through, and the largest room that is worth it."""
    rooms, slots, largest, logarithms = Counter[int](), Counter[int](), Counter[int](), Counter[int]()
    for place, own_rooms, own_slots, own_largest, own_logarithms in itertools.chain(*answers):
        logarithms[place] += own_logarithms
        rooms[place] += own_rooms
        slots[place] += own_slots
        largest[place] = max(largest[place], own_largest)
    sizes: dict[int, _Size] = defaultdict(_Size)
    for place, count in rooms.items():
        typical = math.exp(logarithms[place] / count / 1000)
        usual = largest[place] if count < _MANY_ROOMS else max(round(_LARGE_ROOM * typical), _SMALL_ROOM)
        sizes[place] = _Size(slots[place], usual)
    return sizes


def _cut(
    tracer: Tracer, rooms: _Rooms, numbers: list[int], sizes: Mapping[int, _Size], ranks: int
) -> Iterator[list[int]]:
    instances = tracer.share * tracer.events.instances
    some: list[int] = []
    extensions = slots = 0
    for _, of_episode in itertools.groupby(numbers, lambda number: rooms.places[number][0]):
        for number in of_episode:
            some.append(number)
            extensions += min(sizes[number].slots, ranks)
            slots += sizes[number].slots
        if extensions >= max(_BATCH_EXTENSIONS, instances) or slots >= max(_BATCH_SLOTS, 2 * instances):
            yield some
            some, extensions, slots = [], 0, 0
    if some:
        yield some


def _open_rooms(shard: Shard, rooms: _Rooms, *, counts_totals: bool) -> tuple[list[Row], list[Row]]:
    totals = shard.keep("open_rooms", rooms.number, lambda: rooms.fill(shard, counts_totals=counts_totals))
    return totals, shard.sql.rows("tracing/room_counts:place_sizes") if rooms.places else []


def _count(shard: Shard, counting: Counting) -> Tables:
    sql = counting.prepare(shard)
    return {"sizes": sql.query("tracing/room_counts:room_sizes"), "counts": sql.query("tracing/room_counts:counts")}
