"""Divides the data into shards.

A sequence is cut into **blocks** of equal duration, which the test of an order compares. A **lot** is a whole sequence
or, if that is long, a run of its blocks. Both depend on the data and the MTD alone. A shard is any set of lots, and so
is a sample. That is why no answer depends on the size of the shards.

An occurrence belongs to the lot in which it starts, but may end in the next. So a shard also gets the block on either
side of each lot, as points that are not its own. No question looks further than two MTDs from a start, and no block is
shorter than that.
"""

import functools
import glob
import itertools
import math
from typing import NamedTuple

from umepi_db.core.occurrence_rule import OccurrenceRule
from umepi_db.runtime.templates import Query, Sql
from umepi_db.store.numbered_points import clock_values
from umepi_db.store.snapshot import Snapshot, integer_type
from umepi_db.tracing.crew import Crew
from umepi_db.tracing.events import Events
from umepi_db.tracing.shard import ShardPlan

# A block is 10 MTDs long. If that would give fewer than about 200 of them they are shorter, but never below 2 MTDs.
_LONGEST_BLOCK, _SHORTEST_BLOCK, _ENOUGH_BLOCKS = 10, 2, 200
# A lot has about this many points and this many MTDs at least, so that the blocks beside it add little.
_LOT_POINTS, _LOT_MTDS = 1000, 50
_ENDLESS = 2**63 - 1
# Each of this many shards can look through all the data for its own rows. More are written to files in one pass.
_FEW_SHARDS = 2

_numbers = itertools.count(1)


class _Extent(NamedTuple):
    sequences: int
    points: int
    first_time: int
    last_time: int
    summed_durations: int


class Layout:
    def __init__(
        self, crew: Crew, snapshot: Snapshot, events: Events, rule: OccurrenceRule, points: Sql, *, keeps_whole: bool
    ) -> None:
        """`points` is a query with the columns of `source_points`. Any further column reaches the shards' timelines."""
        self._crew, self._snapshot, self._events, self._rule = crew, snapshot, events, rule
        self._schema = Sql(f"layout_{next(_numbers)}")
        self.sql = events.sql.sharing(layout=self._schema)
        self.sql.execute("schema", f"CREATE SCHEMA {self._schema}")
        self.sql.create(self._table("sequences"), "tracing/layout:sequences", points=points)
        self._extent = extent = _Extent(*self.sql.row("tracing/layout:extent"))
        self.time_points, self.first_time, self.last_time = extent.points, extent.first_time, extent.last_time
        self._clock = clock_values(snapshot.data, rule, extent.first_time, extent.last_time, extent.sequences)
        self._sample_sizes: dict[int, tuple[int, int]] = {}
        block_length = _block_length(extent, rule.mtd)
        self._points: Sql = self.sql.query(
            "tracing/layout:points",
            points=points,
            clock=self._clock["clock"],
            block_length=block_length,
            keeps_whole=keeps_whole,
            lot_points=_LOT_POINTS,
            lot_blocks=min(max(math.ceil(_LOT_MTDS * rule.mtd / block_length), 1), _ENDLESS),
            endless=_ENDLESS,
        )

    def lots_in_sample(self, parts: int) -> int:
        return self._sample_size(parts)[0]

    def shards(self, parts: int = 1) -> list[ShardPlan]:
        """Those of all the data or, with 4 `parts`, of a sample of about a quarter of it."""
        size = self.time_points if parts == 1 else self._sample_size(parts)[1]
        count = self._crew.shards_for(self._snapshot.instances * size // max(self._snapshot.data.time_points, 1))
        name, sql = f"{self._schema}_{parts}", self.sql
        if parts == count == 1 or not size:
            points = sql.query("tracing/layout:all_in_one", points=self._points)
            return [self._plan(name, points, sql.query("tracing/layout:events"), [])]
        has_cuts = self._lots > self._extent.sequences
        sql = sql.sharing(placement=(placement := self._table(f"placement_{parts}")))
        sql.create(placement, "tracing/layout:placement", parts=parts, shards=count, size=size)
        cut_sequences: dict[int, list[int]] = dict(sql.rows("tracing/layout:shards"))
        placed = sql.query("tracing/layout:placed", points=self._points, has_cuts=has_cuts)
        rows_of = self._in_tables if count <= _FEW_SHARDS else self._in_files
        return [
            self._plan(f"{name}_{shard}", points, events, cut_sequences[shard])
            for shard, (points, events) in zip(cut_sequences, rows_of(name, placed, list(cut_sequences)), strict=True)
        ]

    def _in_tables(self, name: str, placed: Query, shards: list[int]) -> list[tuple[Sql, Sql]]:
        self.sql.create(table := self._table(name), placed)
        points = [self.sql.query("tracing/layout:of_shard", placed=table, shard=shard) for shard in shards]
        return [(each, self.sql.query("tracing/layout:events_of_shard", points=each)) for each in points]

    def _in_files(self, name: str, placed: Query, shards: list[int]) -> list[tuple[Sql, Sql]]:
        points, events = (str(self._snapshot.work.folder / f"{name}_{table}") for table in ("points", "events"))
        self.sql.rows("tracing/layout:write_points", placed=placed, path=points)
        self.sql.rows("tracing/layout:write_events", files=f"{glob.escape(points)}/*/*", path=events)

        def read(folder: str, shard: int) -> Sql:
            return self.sql.query("tracing/layout:read", files=f"{glob.escape(folder)}/shard={shard}/*")

        return [(read(points, shard), read(events, shard)) for shard in shards]

    def _plan(self, name: str, points: Sql, events: Sql, cut_sequences: list[int]) -> ShardPlan:
        gross = self._snapshot.data.gross_units
        values = self._clock | {
            # Doubled, because a search may add an instance to an occurrence that already counts it.
            "amount": integer_type(2 * gross),
            # An instance can serve each step of an episode once, and a search tries no episode of a million steps.
            "wide_amount": integer_type(10**6 * gross),
            "cut_sequences": cut_sequences,
            "barred_events": [
                self._events.numbers[name] for name in self._rule.without if name in self._events.numbers
            ],
        }
        return ShardPlan(name, points, events, self._rule, len(self._events.names), values)

    def _sample_size(self, parts: int) -> tuple[int, int]:
        """Its lots and its time points."""
        if parts not in self._sample_sizes:
            lots, points = self.sql.row("tracing/layout:sample_size", parts=parts) if self._lots else (0, 0)
            self._sample_sizes[parts] = lots, points
        return self._sample_sizes[parts]

    @functools.cached_property
    def _lots(self) -> int:
        """Fills `lots` when it is first needed, and gives their number."""
        return self.sql.create(self._table("lots"), "tracing/layout:lots", points=self._points)

    def _table(self, name: str) -> Sql:
        return Sql(f"{self._schema}.{name}")


def _block_length(extent: _Extent, mtd: int) -> int:
    length = _LONGEST_BLOCK * max(mtd, 1)
    if extent.sequences < _ENOUGH_BLOCKS:
        length = min(length, max(_SHORTEST_BLOCK * max(mtd, 1), extent.summed_durations // _ENOUGH_BLOCKS))
    return min(length, extent.last_time - extent.first_time + 2)  # nothing longer makes a difference
