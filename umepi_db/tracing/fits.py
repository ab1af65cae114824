"""Keeps the tables that say where steps fit. sql/tracing/fits.sql describes them."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence

from umepi_db.runtime.executor import Executor
from umepi_db.runtime.templates import Sql, as_list

Step = tuple[int, ...]

# The tables are started anew once they have more rows than this, or than twice the instances of the data.
_KEPT_ROWS = 500_000


class Fits:
    """Successive batches mostly ask for the same steps, so what one has found is kept for the next."""

    def __init__(self, sql: Executor, schema: Sql, counts: Sequence[int], instances: float) -> None:
        self._sql, self._counts = sql, counts
        self._fits, self._masks = Sql(f"{schema}.fits"), Sql(f"{schema}.masks")
        self._most_rows = max(_KEPT_ROWS, 2 * instances)
        self._forget()

    def _forget(self) -> None:
        self._tree = Tree(first_node=len(self._counts))
        self._events: set[int] = set()
        self._masked: set[int] = set()
        self._rows = 0

    def find(self, steps: Collection[Step]) -> dict[Step, int]:
        """Makes sure that `fits` has these steps, and returns their numbers there. A single event's is its own."""
        if self._rows > self._most_rows:
            self._forget()
        if events := {event for step in steps for event in step} - self._events:
            keep = self._sql.insert if self._events else self._sql.create
            self._rows += keep(self._fits, "tracing/fits:of_events", events=as_list(events))
            self._events |= events
        numbers = {}
        for step in steps:
            rarest, *others = sorted(step, key=self._counts.__getitem__)
            numbers[step] = self._tree.add(rarest, others)
        for nodes in self._tree.take_new():
            self._rows += self._sql.insert(self._fits, "tracing/fits:of_wider_steps", nodes=as_list(nodes))
        return numbers

    def mask(self, numbers: Iterable[int]) -> None:
        """Makes sure that `masks` has these of the steps that were last found."""
        if new := set(numbers) - self._masked:
            keep = self._sql.insert if self._masked else self._sql.create
            self._rows += keep(self._masks, "tracing/fits:masks", steps=as_list(new))
            self._masked |= new


class Tree:
    """Numbers the beginnings of paths, each once."""

    def __init__(self, first_node: int) -> None:
        self._first_node = first_node
        self._nodes: dict[tuple[int, int], int] = {}
        self._new: dict[int, list[list[int]]] = defaultdict(list)

    def add(self, root: int, path: Sequence[int]) -> int:
        """Returns the node at which the path ends."""
        node = root
        for depth, added in enumerate(path):
            if (node, added) not in self._nodes:
                self._nodes[node, added] = self._first_node + len(self._nodes)
                self._new[depth].append([self._nodes[node, added], node, added])
            node = self._nodes[node, added]
        return node

    def add_one(self, parent: int, added: int) -> int:
        return self.add(parent, [added])

    def take_new(self) -> list[list[list[int]]]:
        """The nodes that were added since the last call, level by level, each as [node, parent, what it adds]."""
        return [self._new.pop(depth) for depth in sorted(self._new)]
