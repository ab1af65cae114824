"""The minimal occurrences of many episodes at once, on a dataset's snapshot in the workspace."""

import itertools
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from decimal import Decimal

from umepi_db.core.choices import OccurrenceUtility
from umepi_db.runtime.executor import Executor
from umepi_db.runtime.templates import Sql
from umepi_db.store.datasets import Dataset
from umepi_db.store.snapshot import integer_type, number_points

Steps = tuple[tuple[int, ...], ...]
"""An episode in a tracer's event numbers. Each step is sorted."""

# The most occurrences that one batch may have, unless a single episode has more.
_BATCH_ROWS = 2_000_000

_numbers = itertools.count(1)


class Tracer:
    """Made once for a snapshot (`store.snapshot.fetch`) and an MTD. It needs the store no more.

    Its tables are in a schema of its own, `{{tracer}}` in statements, so one workspace can hold several tracers.
    """

    def __init__(self, work: Executor, dataset: Dataset, mtd: int) -> None:
        self._schema = Sql(f"tracer_{next(_numbers)}")
        work.execute("schema", f"CREATE SCHEMA {self._schema}")
        self._decimals = dataset.decimals
        # Twice, so that any instance can be added to any occurrence, even one that has it.
        self.sql = work.sharing(
            amount=integer_type(2 * dataset.gross_units), tracer=self._schema, unit=f"{self.in_data_units(1):f}"
        )
        number_points(work, dataset, mtd, self.table("points"))
        for table in ("event_numbers", "instances", "timeline"):
            self.create(table, f"tracing/data:{table}")
        events = self.sql.rows("tracing/data:events")
        self.names: list[str] = [name for name, _ in events]
        self.counts: list[int] = [count for _, count in events]
        self.numbers = {name: number for number, name in enumerate(self.names)}

    def occurrences(
        self, episodes: Mapping[int, Sequence[Sequence[str]]], occurrence_utility: OccurrenceUtility = "earliest"
    ) -> Iterator[Sql]:
        """For each batch of whole episodes, a query on the workspace that holds until the next is asked for.

        Its columns are `episode_id`, a key of `episodes`, and then those of `occurrences()`. Nothing is in order.
        """
        numbered = {key: self.numbered(steps) for key, steps in episodes.items()}
        for _ in self.trace(numbered, occurrence_utility):
            yield self.sql.render("tracing/occurrences")

    def trace(
        self, episodes: Mapping[int, Steps], occurrence_utility: OccurrenceUtility = "earliest"
    ) -> Iterator[list[int]]:
        """Yields the keys of each batch while its occurrences are in `traced`.

        That has `episode`, the numbers of the time points `start` and `finish`, the `points` of all steps, and
        `utility` in whole units.
        """
        for keys in self._batches(episodes):
            batch = {key: episodes[key] for key in keys}
            step_numbers = self._fit_steps({step for steps in batch.values() for step in steps})
            paths = {key: [step_numbers[step] for step in steps] for key, steps in batch.items()}
            self._chain_steps(paths)
            if occurrence_utility == "max":
                self._choose_best_fits({key: path for key, path in paths.items() if len(path) > 2})
            self.sql.drop(*map(self.table, ("fits", "prefixes", "choices")))
            yield keys

    def instances(self, episodes: Mapping[int, Steps], keys: Iterable[int]) -> Sql:
        """A query for each event of each occurrence of the batch that is traced, which has these keys."""
        events = ([key, at, event] for key in keys for at, step in enumerate(episodes[key], 1) for event in step)
        return self.sql.render("tracing/instances:of_occurrences", events=as_list(events))

    def table(self, name: str) -> Sql:
        return Sql(f"{self._schema}.{name}")

    def create(self, table: str, stage: str, /, **values: object) -> int:
        return self.sql.create(self.table(table), stage, **values)

    def insert(self, table: str, stage: str, /, **values: object) -> int:
        return self.sql.insert(self.table(table), stage, **values)

    def numbered(self, steps: Sequence[Sequence[str]]) -> Steps:
        return tuple(tuple(sorted(self.numbers[name] for name in step)) for step in steps)

    def named(self, steps: Steps) -> list[list[str]]:
        return [[self.names[event] for event in step] for step in steps]

    def in_data_units(self, units: int) -> Decimal:
        return Decimal(f"{units}E-{self._decimals}")

    def _batches(self, episodes: Mapping[int, Steps]) -> Iterator[list[int]]:
        """Episodes that begin alike stay together. None has more occurrences than its rarest event has instances."""
        keys: list[int] = []
        rows = 0
        for key in sorted(episodes, key=episodes.__getitem__):
            most = min(self.counts[event] for step in episodes[key] for event in step) * len(episodes[key])
            if keys and rows + most > _BATCH_ROWS:
                yield keys
                keys, rows = [], 0
            keys.append(key)
            rows += most
        if keys:
            yield keys

    def _fit_steps(self, steps: Iterable[tuple[int, ...]]) -> dict[tuple[int, ...], int]:
        """Fills `fits`, and returns each step's number there."""
        tree, numbers = _Tree(first_node=len(self.names)), {}
        for step in steps:
            rarest, *others = sorted(step, key=self.counts.__getitem__)
            numbers[step] = tree.add(rarest, others)
        events = sorted({event for step in numbers for event in step})
        self.create("fits", "tracing/earliest:event_fits", events=as_list(events))
        for nodes in tree.levels.values():
            self.insert("fits", "tracing/earliest:wider_fits", nodes=as_list(nodes))
        return numbers

    def _chain_steps(self, paths: Mapping[int, list[int]]) -> None:
        tree = _Tree(first_node=1)
        episodes = [[key, tree.add(0, path)] for key, path in paths.items()]
        first, *later = tree.levels.values()
        self.create("prefixes", "tracing/earliest:first_steps", nodes=as_list(first))
        for nodes in later:
            self.insert("prefixes", "tracing/earliest:next_steps", nodes=as_list(nodes))
        self.create("traced", "tracing/earliest:traced", episodes=as_list(episodes))

    def _choose_best_fits(self, paths: Mapping[int, list[int]]) -> None:
        for index in range(max(map(len, paths.values()), default=0)):
            steps = as_list([key, path[index]] for key, path in paths.items() if index < len(path))
            stage = "next_choices" if index else "first_choices"
            self.create("choices", f"tracing/best_fits:{stage}", steps=steps, number=index + 1)
            if index >= 2:
                self.sql.rows("tracing/best_fits:apply", number=index + 1)


def as_list(numbers: Iterable[int | list[int]]) -> str:
    """As text for a statement to cast, which DuckDB takes in many times faster than a Python list."""
    return str(list(numbers))


class _Tree:
    """Numbers the beginnings of paths, each once. `levels` lists them by depth as [node, parent, what it adds]."""

    def __init__(self, first_node: int) -> None:
        self._first_node = first_node
        self._nodes: dict[tuple[int, int], int] = {}
        self.levels: dict[int, list[list[int]]] = defaultdict(list)

    def add(self, root: int, path: Sequence[int]) -> int:
        node = root
        for depth, added in enumerate(path):
            if (node, added) not in self._nodes:
                self._nodes[node, added] = self._first_node + len(self._nodes)
                self.levels[depth].append([self._nodes[node, added], node, added])
            node = self._nodes[node, added]
        return node
