"""One shard of the data, as tables in some DuckDB: that of the run, or that of a Dask worker."""

import contextlib
from collections import Counter
from collections.abc import Callable, Hashable, Iterator
from dataclasses import dataclass
from typing import Any, TypeVar

from umepi_db.core.occurrence_rule import OccurrenceRule
from umepi_db.runtime.executor import Executor
from umepi_db.runtime.templates import Sql
from umepi_db.store.numbered_points import number_points

T = TypeVar("T")

# A point number that is higher than every real one.
_NEVER = 2**31 - 1


@dataclass(frozen=True)
class ShardPlan:
    """All that it takes to build a shard."""

    name: str
    points: Sql
    events: Sql
    """This and `points` are queries for its rows."""
    rule: OccurrenceRule
    event_types: int
    values: dict[str, object]
    """What its statements may use."""


class Shard:
    """A question is a function of a shard. It brings along all that it needs, so a shard that is built anew gives the
    same answer. To save time, a question may ask the shard to keep a table for later ones.

    Statements call the shard's schema `{{shard}}`.
    """

    def __init__(self, sql: Executor, plan: ShardPlan, batch_rows: int) -> None:
        self.rule, self.event_types, self.batch_rows = plan.rule, plan.event_types, batch_rows
        self._schema = Sql(plan.name)
        self._kept: dict[str, tuple[Hashable, Any]] = {}
        self._scratch: set[Sql] = set()
        self.sql = sql.sharing(
            shard=self._schema, never=_NEVER, mtd=plan.rule.mtd, event_types=plan.event_types, **plan.values
        )
        self.sql.execute("schema", f"CREATE SCHEMA IF NOT EXISTS {self._schema}")
        self._scratch.add(self.table("points"))
        barred = self.sql.query("tracing/shard:barred", events=plan.events)
        points = number_points(self.sql, self.table("points"), plan.points, plan.rule, barred)
        self.sql = self.sql.sharing(words=points // 64 + 2)
        self.instances = self.sql.create(self.table("instances"), "tracing/shard:instances", events=plan.events)
        self.sql.create(self.table("timeline"), "tracing/shard:timeline")
        if plan.rule.limits_steps:
            self.sql.create(self.table("timeline"), "tracing/step_rules:timeline")
        self.has_baskets = self.instances > points
        """Whether any time point has several events."""
        events, counts = self.sql.row("tracing/shard:counts")
        self.counts = Counter(dict(zip(events or (), counts or (), strict=True)))
        """How many instances each event has here. It helps to choose the quickest way to an answer."""

    def table(self, name: str) -> Sql:
        return Sql(f"{self._schema}.{name}")

    def create(self, name: str, stage: str, /, **values: object) -> int:
        """A table for the question at hand."""
        self._scratch.add(self.table(name))
        return self.sql.create(self.table(name), stage, **values)

    def batched(self, name: str, *, is_kept: bool = False) -> "BatchedTable":
        if not is_kept:
            self._scratch.add(self.table(name))
        return BatchedTable(self, self.table(name))

    def keep(self, name: str, version: Hashable, make: Callable[[], T]) -> T:
        """What `make` returns, and the tables that it fills, are made again only for another version."""
        if name not in self._kept or self._kept[name][0] != version:
            self._kept[name] = version, make()
        kept: T = self._kept[name][1]
        return kept

    def forget(self, name: str) -> None:
        """A kept table goes when the question at hand has been answered."""
        del self._kept[name]
        self._scratch.add(self.table(name))

    @contextlib.contextmanager
    def working_on(self, sql: Executor, *, tidies_up: bool) -> Iterator[None]:
        """Any thread may ask the next question, each on its own connection."""
        self.sql = self.sql.on(sql.connection, sql.profile)
        yield
        if tidies_up:
            self.sql.drop(*self._scratch - set(map(self.table, self._kept)))
            self._scratch.clear()


class BatchedTable:
    """The first batch decides the columns, and replaces any earlier table of this name. Later ones are appended."""

    def __init__(self, shard: Shard, name: Sql) -> None:
        self._shard, self.name = shard, name
        self._exists = False

    def add(self, stage: str, /, **values: object) -> int:
        """Returns the number of rows that were added."""
        write = self._shard.sql.insert if self._exists else self._shard.sql.create
        rows = write(self.name, stage, **values)
        self._exists = True
        return rows
