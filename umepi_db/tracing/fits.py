"""Keeps the tables that say where steps fit. sql/tracing/fits.sql describes them."""

from collections.abc import Collection, Iterable

from umepi_db.runtime.templates import as_list
from umepi_db.tracing.prefix_tree import PrefixTree
from umepi_db.tracing.shard import Shard
from umepi_db.tracing.steps import Step

# The tables are emptied once they have more rows than this, and more than twice as many as the shard has instances.
_KEPT_ROWS = 500_000


class Fits:
    """Successive batches mostly ask for the same steps, so what one has found is kept for the next."""

    def __init__(self, shard: Shard) -> None:
        self._shard = shard
        self._most_rows = max(_KEPT_ROWS, 2 * shard.instances)
        self._forget()

    @classmethod
    def of(cls, shard: Shard) -> "Fits":
        return shard.keep("fits", None, lambda: cls(shard))

    def _forget(self) -> None:
        self._fits, self._masks = (self._shard.batched(name, is_kept=True) for name in ("fits", "masks"))
        self._tree = PrefixTree(first_node=self._shard.event_types)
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
            rarest, *others = sorted(step, key=self._shard.counts.__getitem__)
            numbers[step] = self._tree.add(rarest, others)
        for nodes in self._tree.take_new():
            self._rows += self._fits.add("tracing/fits:of_wider_steps", nodes=as_list(nodes))
        return numbers

    def mask(self, numbers: Iterable[int]) -> None:
        """Adds steps to `masks`, by the numbers that the last call of `find` gave them."""
        if new := set(numbers) - self._masked:
            self._rows += self._masks.add("tracing/fits:masks", steps=as_list(new))
            self._masked |= new
