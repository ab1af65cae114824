"""Keeps the tables that say where steps fit. sql/tracing/fits.sql describes them."""

from collections.abc import Collection, Iterable, Sequence

from umepi_db.runtime.executor import Executor
from umepi_db.runtime.templates import Sql, as_list
from umepi_db.tracing.batched_table import BatchedTable
from umepi_db.tracing.prefix_tree import PrefixTree
from umepi_db.tracing.steps import Step

# The tables are emptied once they have more rows than this, and more than twice as many as the data has instances.
_KEPT_ROWS = 500_000


class Fits:
    """Successive batches mostly ask for the same steps, so what one has found is kept for the next."""

    def __init__(self, sql: Executor, schema: Sql, counts: Sequence[int], instances: float) -> None:
        self._sql, self._schema, self._counts = sql, schema, counts
        self._most_rows = max(_KEPT_ROWS, 2 * instances)
        self._forget()

    def _forget(self) -> None:
        self._fits = BatchedTable(self._sql, Sql(f"{self._schema}.fits"))
        self._masks = BatchedTable(self._sql, Sql(f"{self._schema}.masks"))
        self._tree = PrefixTree(first_node=len(self._counts))
        self._events: set[int] = set()
        self._masked: set[int] = set()
        self._rows = 0

    def find(self, steps: Collection[Step]) -> dict[Step, int]:
        """Adds these steps to `fits`, and returns their numbers there. A step of one event has that event's number."""
        if self._rows > self._most_rows:
            self._forget()
        if events := {event for step in steps for event in step} - self._events:
            self._rows += self._fits.add("tracing/fits:of_events", events=as_list(events))
            self._events |= events
        numbers = {}
        for step in steps:
            rarest, *others = sorted(step, key=self._counts.__getitem__)
            numbers[step] = self._tree.add(rarest, others)
        for nodes in self._tree.take_new():
            self._rows += self._fits.add("tracing/fits:of_wider_steps", nodes=as_list(nodes))
        return numbers

    def mask(self, numbers: Iterable[int]) -> None:
        """Adds steps to `masks`, by the numbers that the last call of `find` gave them."""
        if new := set(numbers) - self._masked:
            self._rows += self._masks.add("tracing/fits:masks", steps=as_list(new))
            self._masked |= new
