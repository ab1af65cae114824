"""Scratch tables that are dropped once nothing refers to them."""

import contextlib
import itertools
import queue
import re
from dataclasses import dataclass

from umepi_db.runtime.executor import Executor
from umepi_db.runtime.templates import Sql

EVENTS = "events"
"""The pruned event table (see prepare/events.sql)."""

# From this size on, a table is worth a statement that takes longer to plan.
MANY_ROWS = 20_000
# Below this size, it is not even worth one more join to read less of it.
FEW_ROWS = 1_000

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

    def sharing(self, **values: object) -> "Tables":
        return Tables(self.sql.sharing(**values), self.spent)

    def create(self, stage: str, /, **values: object) -> Table:
        return self.keep(f"mine/{stage}", **values)

    def keep(self, stage: str, /, **values: object) -> Table:
        """`create` for a statement outside sql/mine."""
        table = Table(f"{re.split('[/:]', stage)[-1]}_{next(_numbers)}")
        table.rows = self.sql.create(table, stage, **values)
        table.spent = self.spent
        return table

    def query(self, stage: str, /, **values: object) -> Sql:
        return self.sql.render(f"mine/{stage}", **values)

    def by_slot(self, ranges: Table, some: Sql | None = None) -> Sql:
        """Each of the ranges, or of `some` of them, once for every slot in it."""
        return self.query(
            "walk/slots:" + ("each_of_many" if ranges.rows >= MANY_ROWS else "each"), ranges=some or ranges
        )

    def of_nodes(self, table: Table, nodes: Sql) -> Sql:
        return self.query("walk/slots:of_nodes", table=table, nodes=nodes)

    def of_events(self, rest: Table, keys: Sql) -> Sql:
        """At least the rows of the events that the keys name."""
        return self.query("walk/slots:rest_of_events", rest=rest, keys=keys) if rest.rows >= MANY_ROWS else rest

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
