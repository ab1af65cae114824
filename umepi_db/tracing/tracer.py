"""Answers questions about the occurrences of many episodes at once, by putting them to each shard of the data."""

import contextlib
import copy
import functools
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from decimal import Decimal
from typing import Any, Concatenate, ParamSpec, TypeVar

from umepi_db.core.occurrence_rule import OccurrenceRule
from umepi_db.runtime.executor import Executor
from umepi_db.runtime.templates import Sql, identifier
from umepi_db.store.snapshot import Snapshot
from umepi_db.tracing.crew import Crew, Tables
from umepi_db.tracing.events import Events, NamedSteps
from umepi_db.tracing.layout import Layout
from umepi_db.tracing.shard import Shard, ShardPlan
from umepi_db.tracing.steps import Steps, batches

P = ParamSpec("P")
T = TypeVar("T")

# The tables that one question leaves in all shards together have about this many rows at most, or this many for each
# instance. Further episodes wait for the next question.
_MOST_ROWS, _MOST_ROWS_PER_INSTANCE = 12_000_000, 3


class Tracer:
    """Traces episodes in one snapshot by one rule. It never opens the store."""

    def __init__(
        self,
        crew: Crew,
        snapshot: Snapshot,
        rule: OccurrenceRule,
        episodes: Iterable[NamedSteps] = (),
        *,
        until: int | None = None,
    ) -> None:
        """Give the `episodes` if the data may lack some of their events. It sees nothing after the time `until`."""
        self.crew, self._snapshot, self.rule = crew, snapshot, rule
        self.events = Events(snapshot, episodes)
        self.all_sequences = snapshot.data.sequences
        self._points: Sql = snapshot.sql.query("tracing/layout:all_points", until=until)
        self._is_of_cases = False
        self._layout: Layout | None = None
        self._shards: list[ShardPlan] = []
        self.share = 1.0
        """The share of the instances that it holds, which is below 1 only for a sample."""

    def of_cases(self, table: str) -> "Tracer":
        """A tracer for a table of cases, each of which is a sequence there. No case is cut between shards.

        Its timelines have `own_group`, which numbers the groups by name, and the `own_class` of the table.
        """
        sql = self._snapshot.sql.sharing(cases=identifier(table))
        points = sql.query("tracing/layout:points_of_cases", has_many_cases=sql.row("tracing/layout:has_many_cases")[0])
        cases = copy.copy(self)
        cases._points, cases._is_of_cases, cases._layout, cases._shards = points, True, None, []
        return cases

    def sample(self, parts: int) -> "Tracer":
        """With 4 `parts`, a tracer for about a quarter of the data."""
        shards, sample = self.layout.shards(parts), copy.copy(self)
        sample._shards = shards
        in_all = sum(self.ask(_own_instances)) if self._is_of_cases else self.events.instances
        sample.share = sum(sample.ask(_own_instances)) / in_all
        return sample

    @property
    def layout(self) -> Layout:
        self._layout = self._layout or Layout(
            self.crew, self._snapshot, self.events, self.rule, self._points, keeps_whole=self._is_of_cases
        )
        return self._layout

    @property
    def sql(self) -> Executor:
        """For statements in the run's workspace. `{{layout}}.sequences` has the names behind the shards' numbers."""
        return self.layout.sql.on(self.crew.connection).sharing(unit=f"{self.in_data_units(1):f}", mtd=self.rule.mtd)

    @property
    def has_several_shards(self) -> bool:
        return len(self._plans()) > 1

    def ask(self, question: Callable[Concatenate[Shard, P], T], /, *given: P.args, **named: P.kwargs) -> list[T]:
        """Each shard's answer."""
        return self.crew.ask(self._plans(), functools.partial(_put, question, given, named))

    @contextlib.contextmanager
    def gather(
        self, question: Callable[Concatenate[Shard, P], Tables], /, *given: P.args, **named: P.kwargs
    ) -> Iterator[Executor]:
        """For a question whose answer is tables. The statements that run on what it yields have those as slots."""
        with self.crew.gather(self._plans(), functools.partial(_put, question, given, named)) as tables:
            has_cuts = any(plan.values["cut_sequences"] for plan in self._plans())
            yield self.sql.sharing(**tables, has_several_shards=self.has_several_shards, has_cut_sequences=has_cuts)

    def batches(
        self, episodes: Mapping[int, Steps], rows_per_fit: Callable[[int], int], *, size: float = 1
    ) -> Iterator[dict[int, Steps]]:
        """Divides the episodes for a question that keeps rows for each occurrence. `rows_per_fit` is given a key.

        With a `size` below 1, the batches are that much smaller than usual.
        """
        counts = self.events.counts

        def most_rows(key: int) -> float:
            return self.share * min(counts[event] for step in episodes[key] for event in step) * rows_per_fit(key)

        usual = max(_MOST_ROWS, _MOST_ROWS_PER_INSTANCE * self.share * self.events.instances)
        return batches(episodes, most_rows, size * usual)

    def in_data_units(self, units: int) -> Decimal:
        return Decimal(f"{units}E-{self._snapshot.data.decimals}")

    def _plans(self) -> list[ShardPlan]:
        self._shards = self._shards or self.layout.shards()
        return self._shards


def tracer_for(
    crew: Crew, snapshot: Snapshot, rule: OccurrenceRule, rows: Sequence[dict[str, Any]], *, until: int | None = None
) -> tuple[Tracer, dict[int, Steps]]:
    """A tracer for some rows of `_episodes`, and their numbered steps by their ids."""
    tracer = Tracer(crew, snapshot, rule, (row["steps"] for row in rows), until=until)
    return tracer, {row["episode_id"]: tracer.events.numbered(row["steps"]) for row in rows}


def _put(question: Callable[..., T], given: tuple[object, ...], named: dict[str, object], shard: Shard) -> T:
    return question(shard, *given, **named)


def _own_instances(shard: Shard) -> int:
    return int(shard.sql.row("tracing/shard:own_instances")[0])
