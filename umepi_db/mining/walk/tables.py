"""Scratch tables that are dropped once nothing refers to them."""

import contextlib
import itertools
import queue
import re
from dataclasses import dataclass

from umepi_db.runtime.executor import Executor, set_if_known
from umepi_db.runtime.templates import Query, Sql

EVENTS = "events"
"""The pruned event table (see prepare/events.sql)."""

# From this size on, a table is worth a statement that takes longer to plan.
MANY_ROWS = 20_000

_ROWS_PER_KEY = 8
_FEWEST_KEY_BITS, _MOST_KEY_BITS = 12, 20

_numbers = itertools.count()


class Table(Sql):
    """A table's name, ready to fill a slot in a statement."""

    rows: int
    spent: "queue.SimpleQueue[str] | None" = None

    def __del__(self) -> None:
        # Only noted here: the last reference can go on any thread, at any moment.
        if self.spent is not None:
            self.spent.put(self[:])


@dataclass(frozen=True)
class Tables:
    """One thread's connection, and the queue of spent tables that all threads of a search share."""

    sql: Executor
    spent: "queue.SimpleQueue[str]"

    def create(self, stage: str, /, **values: object) -> Table:
        return self.keep(self.query(stage, **values))

    def query(self, stage: str, /, **values: object) -> Query:
        return self.sql.query(f"mine/{stage}", **values)

    def keep(self, query: Query) -> Table:
        table = Table(f"{re.split('[/:]', query.stage)[-1]}_{next(_numbers)}")
        table.rows = self.sql.create(table, query)
        table.spent = self.spent
        return table

    def by_slot(self, ranges: Table, some: Sql | None = None) -> Sql:
        """Each of the ranges, or of `some` of them, once for every slot in it."""
        return self.query(
            "walk/slots:" + ("each_of_many" if ranges.rows >= MANY_ROWS else "each"), ranges=some or ranges
        )

    def of_nodes(self, table: Table, nodes: Sql) -> Sql:
        return self.query("walk/slots:of_nodes", table=table, nodes=nodes)

    def of_parents(self, ends: Table, batch: Sql) -> Sql:
        """At least the ends from which a batch descends."""
        return self.of_nodes(ends, self.query("walk/batches:parents", batch=batch)) if ends.rows >= MANY_ROWS else ends

    def of_events(self, rest: Table, events: Sql) -> Sql:
        """At least the rows of some events."""
        return self.query("walk/slots:rest_of_events", rest=rest, events=events) if rest.rows >= MANY_ROWS else rest

    def expect(self, rows: int) -> None:
        """For statements that group about this many rows. DuckDB may then use an array of all keys, if it is small."""
        bits = min(max((rows // _ROWS_PER_KEY).bit_length(), _FEWEST_KEY_BITS), _MOST_KEY_BITS)
        set_if_known(self.sql.connection, "SESSION", perfect_ht_threshold=bits)

    def drop_spent(self) -> None:
        spent = []
        with contextlib.suppress(queue.Empty):
            while True:
                spent.append(self.spent.get_nowait())
        self.sql.drop(*spent)


def existing(name: str, rows: int) -> Table:
    """A table that outlives the search."""
    table = Table(name)
    table.rows = rows
    return table
