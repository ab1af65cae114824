"""The minimal occurrences of many episodes at once, on a dataset's snapshot in the workspace."""

import copy
import itertools
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from decimal import Decimal

from umepi_db.core.choices import OccurrenceUtility
from umepi_db.core.occurrence_rule import OccurrenceRule
from umepi_db.runtime.executor import Executor
from umepi_db.runtime.templates import Sql, as_list
from umepi_db.store.snapshot import Snapshot, integer_type, number_points
from umepi_db.tracing.batched_table import BatchedTable
from umepi_db.tracing.fits import Fits
from umepi_db.tracing.prefix_tree import PrefixTree
from umepi_db.tracing.steps import Step, Steps

# A batch yields at most this many rows, one for each step of each attempt, unless a single episode needs more.
_BATCH_ROWS = 6_000_000
# If a later step is this many times rarer than the first, attempts are only started near that later step.
_MUCH_RARER = 16
# A point number that is higher than every real one.
_NEVER = 2**31 - 1

_schema_numbers = itertools.count(1)


class Tracer:
    """Traces episodes in one snapshot of a dataset by one rule. It never opens the store.

    Each tracer keeps its tables in a schema of its own, so one workspace can hold several. Statements call that schema
    `{{tracer}}`. If the tracer is a sample, `{{whole}}` is the schema of the full data; otherwise the two are the same.
    """

    def __init__(
        self, snapshot: Snapshot, rule: OccurrenceRule, episodes: Iterable[Sequence[Sequence[str]]] = ()
    ) -> None:
        """Events that are in `episodes` but not in the dataset get a number too, so those episodes can be traced."""
        work, dataset, mtd = snapshot.sql, snapshot.data, rule.mtd
        work.plan_as_written()
        self.rule = rule
        self._decimals = dataset.decimals
        self.all_sequences = dataset.sequences
        self.whole = self
        self.share = 1.0
        """The share of the dataset that it holds, which is below 1 only for a sample."""
        self._create_schema(
            work.sharing(
                # Doubled, because a search may add an instance to an occurrence that already counts it.
                amount=integer_type(2 * dataset.gross_units),
                unit=f"{self.in_data_units(1):f}",
                blocks=dataset.time_points // 64 + 2,
                never=_NEVER,
                mtd=mtd,
            )
        )
        number_points(work, dataset, mtd, self.table("points"), snapshot.schema)
        for table in ("event_numbers", "instances", "timeline"):
            self.create(table, f"tracing/data:{table}")
        self.sql.drop(self.table("points"))
        events = self.sql.rows("tracing/data:events")
        lacking = {name for steps in episodes for step in steps for name in step} - {name for name, _ in events}
        events += ((name, 0) for name in sorted(lacking))
        self.names: list[str] = [name for name, _ in events]
        self.counts: list[int] = [count for _, count in events]
        """How many instances each event has in the whole dataset, even if this tracer holds only a part."""
        self.numbers = {name: number for number, name in enumerate(self.names)}
        self._fits = Fits(self.sql, self.schema, self.counts, sum(self.counts))

    def _create_schema(self, sql: Executor) -> None:
        self.schema = Sql(f"tracer_{next(_schema_numbers)}")
        self.sql = sql.sharing(tracer=self.schema, whole=self.whole.schema)
        self._created: set[str] = set()
        self.sql.execute("schema", f"CREATE SCHEMA {self.schema}")
        self.sql.rows("tracing/fits:macros")

    def of_stretches(self, stretches: Sql, share: float | None = None) -> "Tracer":
        """A tracer for parts of the data. `stretches` is a query with `first_point`, `last_point` and `sequence`.

        If you give the `share` of the data that they hold, the new tracer is a sample of this one. If not, the
        stretches count as a dataset of their own, as the cases of a comparison do.
        """
        part = copy.copy(self)
        part.share, part.whole = share or 1.0, self if share else part
        part._create_schema(self.sql)
        part.create("points", "tracing/data:points_of_stretches", source=self.schema, stretches=stretches)
        part.create("instances", "tracing/data:instances_of_stretches", source=self.schema)
        part.create("timeline", "tracing/data:timeline")
        part._fits = Fits(part.sql, part.schema, self.counts, part.share * sum(self.counts))
        return part

    def occurrences(self, episodes: Mapping[int, Sequence[Sequence[str]]]) -> Iterator[Sql]:
        """Yields a query for the occurrences of each batch. Run it before asking for the next one.

        Its columns are `episode_id`, which is a key of `episodes`, and then those of the public `occurrences()`. Its
        rows are in no order.
        """
        numbered = {key: self.numbered(steps) for key, steps in episodes.items()}
        for _ in self.trace(numbered, self.rule.occurrence_utility):
            yield self.sql.render("tracing/occurrences")

    def trace(
        self,
        episodes: Mapping[int, Steps],
        counting: OccurrenceUtility | None = "earliest",
        looking_for: Callable[[int], Iterable[int]] = lambda key: (),
    ) -> Iterator[list[int]]:
        """Puts the occurrences of one batch after another into the table `traced`, and yields the keys of each batch.

        The table has `episode`, the time points `start` and `finish`, the `points` of all steps, and `utility` in
        whole units. With `counting=None` tracing is faster, but `utility` is meaningless. `looking_for` gives, for a
        key, further events that the caller will look up in `masks`.
        """
        for keys in self._batches(episodes, self._step_to_start_near):
            batch = {key: episodes[key] for key in keys}
            sought = {event for key in keys for event in looking_for(key)}
            step_numbers = self._fits.find({(event,) for event in sought}.union(*batch.values()))
            paths = {key: [step_numbers[step] for step in steps] for key, steps in batch.items()}
            masked = sought.union(*(path for path in paths.values() if len(path) > 1))
            self._fits.mask(masked)
            ahead = {key: step_numbers[self._step_to_start_near(steps)] for key, steps in batch.items()}
            self._find_earliest(paths, ahead, sums_utility=counting is not None)
            if counting == "max":
                self._choose_best_fits({key: path for key, path in paths.items() if len(path) > 2})
            yield keys

    def follow_attempts(self, episodes: Mapping[int, Steps]) -> Iterator[list[int]]:
        """Like `trace`, but fills `steps_taken` with every attempt, whether or not it finishes."""
        for keys in self._batches(episodes, lambda steps: steps[0]):
            step_numbers = self._fits.find({step for key in keys for step in episodes[key]})
            self._fits.mask(step_numbers.values())
            tree, roots, nodes = PrefixTree(), dict[int, int](), list[list[int]]()
            for key in keys:
                first, *later = (step_numbers[step] for step in episodes[key])
                path = itertools.accumulate(later, tree.add_one, initial=roots.setdefault(first, -1 - len(roots)))
                nodes += ([key, node, number] for number, node in enumerate(path, 1))
            self.create(
                "steps_taken",
                "tracing/earliest:steps_taken",
                roots=as_list([node, step, step] for step, node in roots.items()),
                nodes=as_list(node for level in tree.take_new() for node in level),
                steps=as_list(step_numbers.values()),
                episodes=as_list(nodes),
                sums_utility=True,
            )
            yield keys

    def instances(self, episodes: Mapping[int, Steps], keys: Iterable[int]) -> Sql:
        """A query for the instances that make up the occurrences in `traced`, given the keys of that batch."""
        events = ([key, at, event] for key in keys for at, step in enumerate(episodes[key], 1) for event in step)
        return self.sql.render("tracing/instances:of_occurrences", events=as_list(events))

    def table(self, name: str) -> Sql:
        return Sql(f"{self.schema}.{name}")

    def create(self, table: str, stage: str, /, **values: object) -> int:
        return self.sql.create(self.table(table), stage, **values)

    def create_once(self, table: str, stage: str, /, **values: object) -> None:
        if table not in self._created:
            self.create(table, stage, **values)
            self._created.add(table)

    def batched_table(self, name: str) -> BatchedTable:
        return BatchedTable(self.sql, self.table(name))

    def numbered(self, steps: Sequence[Sequence[str]]) -> Steps:
        return tuple(tuple(sorted(self.numbers[name] for name in step)) for step in steps)

    def named(self, steps: Steps) -> list[list[str]]:
        return [sorted(self.names[event] for event in step) for step in steps]

    def in_data_units(self, units: int) -> Decimal:
        return Decimal(f"{units}E-{self._decimals}")

    def _most_fits(self, step: Step) -> int:
        return min(self.counts[event] for event in step)

    def _step_to_start_near(self, steps: Steps) -> Step:
        """Usually the first step, because two episodes can share their attempts only if this step is the same."""
        rarest = min(steps, key=self._most_fits)
        return rarest if self._most_fits(rarest) * _MUCH_RARER < self._most_fits(steps[0]) else steps[0]

    def _batches(self, episodes: Mapping[int, Steps], start: Callable[[Steps], Step]) -> Iterator[list[int]]:
        """The episodes are sorted, so that those which begin alike get into one batch and share their attempts."""
        keys: list[int] = []
        rows = 0.0
        for key in sorted(episodes, key=episodes.__getitem__):
            most = self.share * self._most_fits(start(episodes[key])) * len(episodes[key])
            if keys and rows + most > _BATCH_ROWS:
                yield keys
                keys, rows = [], 0
            keys.append(key)
            rows += most
        if keys:
            yield keys

    def _find_earliest(self, paths: Mapping[int, list[int]], ahead: Mapping[int, int], *, sums_utility: bool) -> None:
        """Fills `traced`. `paths` has the numbers of each episode's steps, and `ahead` the step to start near."""
        tree, single, several = PrefixTree(), [], []
        roots: dict[tuple[int, int], int] = {}
        for key, (first, *later) in paths.items():
            if later:
                root = roots.setdefault((first, ahead[key]), -1 - len(roots))
                several.append([key, tree.add(root, later)])
            else:
                single.append([key, first])
        traced = self.batched_table("traced")
        if single:
            traced.add("tracing/earliest:single_steps", episodes=as_list(single))
        if several:
            traced.add(
                "tracing/earliest:several_steps",
                roots=as_list([node, *steps] for steps, node in roots.items()),
                nodes=as_list(node for nodes in tree.take_new() for node in nodes),
                episodes=as_list(several),
                steps=as_list({step for path in paths.values() for step in path}),
                sums_utility=sums_utility,
            )

    def _choose_best_fits(self, paths: Mapping[int, list[int]]) -> None:
        """Moves the middle steps of the occurrences in `traced` to where they are worth most."""
        for index in range(max(map(len, paths.values()), default=0)):
            steps = as_list([key, path[index]] for key, path in paths.items() if index < len(path))
            stage = "next_choices" if index else "first_choices"
            self.create("choices", f"tracing/best_fits:{stage}", steps=steps, number=index + 1)
            if index >= 2:
                self.sql.rows("tracing/best_fits:apply", number=index + 1)
