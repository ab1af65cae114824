"""Whoever puts questions to shards: the threads of this process, or the workers of a cluster (`umepi_db.cluster`)."""

import contextlib
import functools
import itertools
import math
import threading
import time
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Mapping, Sequence
from concurrent import futures
from typing import TypeVar

import duckdb

from umepi_db.runtime.executor import Executor, interrupt_each
from umepi_db.runtime.templates import Sql, literal
from umepi_db.runtime.workspace import Workspace
from umepi_db.tracing.shard import Shard, ShardPlan

T = TypeVar("T")
Question = Callable[[Shard], T]
"""It may travel to another process, so it is a module's function, or a `functools.partial` of one."""
Tables = Mapping[str, Sql]
"""Tables, or queries in brackets, by name."""

# With more instances than this, a shard's hash tables outgrow the processor's caches. With fewer than the second
# number, to plan each statement once more costs what another thread gains.
_LARGEST_SHARD, _SMALLEST_SHARD = 750_000, 250_000
# One statement follows attempts through about this many steps at most.
_LARGEST_BATCH = 4_000_000
# The memory that a thread needs for each instance of its shard, and for each step of a batch.
_BYTES_PER_INSTANCE, _BYTES_PER_STEP = 1500, 400
_POLL_SECONDS, _INTERRUPT_SECONDS = 0.05, 0.002


class Keeper:
    """Holds shards in one DuckDB, and answers questions on them."""

    def __init__(self, work: Executor, threads: int) -> None:
        self._shards: dict[str, Shard] = {}
        self._batch_rows = min(_LARGEST_BATCH, bytes_in(work) // threads // _BYTES_PER_STEP)
        work.rows("tracing/fits:macros")

    def has(self, plan: ShardPlan) -> bool:
        return plan.name in self._shards

    def build(self, sql: Executor, plan: ShardPlan) -> None:
        self._shards[plan.name] = Shard(sql, plan, self._batch_rows)

    def answer(self, sql: Executor, plan: ShardPlan, question: Question[T], *, tidies_up: bool = True) -> T:
        if not self.has(plan):
            self.build(sql, plan)
        with (shard := self._shards[plan.name]).working_on(sql, tidies_up=tidies_up):
            return question(shard)


class Crew(ABC):
    def __init__(self, work: Workspace, check_time: Callable[[], None]) -> None:
        self._work = work
        self.check_time = check_time
        """Raises an error once the time is up."""

    @property
    def connection(self) -> duckdb.DuckDBPyConnection:
        """The one to the run's workspace that this thread may use."""
        return self._work.connection

    def side_by_side(self, tasks: Sequence[Callable[[], T]], while_waiting: Callable[[], None]) -> list[T]:
        """The results of tasks that each ask another single shard. They may run in other threads."""
        return [task() for task in tasks]

    def shards_for(self, instances: int) -> int:
        """Enough for each to fit into memory and, unless that makes them tiny, the same number for each thread."""
        threads, memory = self._threads_and_memory()
        fewest = math.ceil(instances / max(1, min(_LARGEST_SHARD, memory // _BYTES_PER_INSTANCE)))
        return max(1, fewest, min(threads * math.ceil(fewest / threads), instances // _SMALLEST_SHARD))

    @abstractmethod
    def _threads_and_memory(self) -> tuple[int, int]:
        """How many shards can be worked on at once, and the bytes that there are for each."""

    @abstractmethod
    def ask(self, shards: Sequence[ShardPlan], question: Question[T]) -> list[T]:
        """Each shard's answer, in the order of the shards."""

    @abstractmethod
    def gather(
        self, shards: Sequence[ShardPlan], question: Question[Tables]
    ) -> contextlib.AbstractContextManager[Tables]:
        """For an answer that is tables. Each holds the rows of all shards, and can be read in the run's workspace.

        They last as long as the `with`, and until the next question to these shards.
        """


Hire = Callable[[Workspace, Callable[[], None]], contextlib.AbstractContextManager[Crew]]
"""Provides a crew, given what its constructor takes."""


class ThreadCrew(Crew):
    """All shards are in the run's own DuckDB, which moves to disk those that do not fit into memory."""

    def __init__(self, work: Workspace, check_time: Callable[[], None]) -> None:
        super().__init__(work, check_time)
        self._threads = work.threads
        self._keeper = Keeper(work, self._threads)
        self._numbers = itertools.count()
        self._cursors: dict[int, duckdb.DuckDBPyConnection] = {}
        """For each of its threads that is at work."""

    @property
    def connection(self) -> duckdb.DuckDBPyConnection:
        return self._cursors.get(threading.get_ident(), self._work.connection)

    def _threads_and_memory(self) -> tuple[int, int]:
        return self._threads, bytes_in(self._work) // self._threads

    def ask(self, shards: Sequence[ShardPlan], question: Question[T]) -> list[T]:
        tasks = [functools.partial(self._answer, plan, question, tidies_up=len(shards) > 1) for plan in shards]
        # Every other pass goes backwards, so that it starts with the shards that are still in memory.
        direction = 1 if next(self._numbers) % 2 else -1
        return self.side_by_side(tasks[::direction], lambda: None)[::direction]

    def _answer(self, plan: ShardPlan, question: Question[T], *, tidies_up: bool) -> T:
        self.check_time()
        return self._keeper.answer(self._work.on(self.connection), plan, question, tidies_up=tidies_up)

    @contextlib.contextmanager
    def gather(self, shards: Sequence[ShardPlan], question: Question[Tables]) -> Iterator[Tables]:
        if len(shards) == 1:
            yield self.ask(shards, question)[0]
            return

        def kept_apart(shard: Shard) -> Tables:
            copies = {name: (shard.table(f"answer_{name}"), rows) for name, rows in question(shard).items()}
            for table, rows in copies.values():
                shard.sql.copy(table, rows)
            return {name: table for name, (table, _) in copies.items()}

        answers = self.ask(shards, kept_apart)
        yield {name: all_rows_of([answer[name] for answer in answers]) for name in answers[0]}
        self._work.drop(*(table for answer in answers for table in answer.values()))

    def side_by_side(self, tasks: Sequence[Callable[[], T]], while_waiting: Callable[[], None]) -> list[T]:
        if min(len(tasks), self._threads) <= 1:
            return super().side_by_side(tasks, while_waiting)
        with futures.ThreadPoolExecutor(self._threads) as pool:
            started = [pool.submit(self._on_own_cursor, task) for task in tasks]
            try:
                while True:
                    done, waiting = futures.wait(started, _POLL_SECONDS, futures.FIRST_EXCEPTION)
                    results = [each.result() for each in started if each in done]
                    if not waiting:
                        return results
                    self.check_time()
                    while_waiting()
            finally:
                pool.shutdown(wait=False, cancel_futures=True)
                while not all(each.done() for each in started):
                    interrupt_each(self._cursors.values())
                    time.sleep(_INTERRUPT_SECONDS)

    def _on_own_cursor(self, task: Callable[[], T]) -> T:
        with self._work.cursor() as sql:
            self._cursors[threading.get_ident()] = sql.connection
            try:
                return task()
            finally:
                del self._cursors[threading.get_ident()]


def all_rows_of(tables: Sequence[Sql]) -> Sql:
    return Sql("(" + " UNION ALL ".join(f"FROM {table}" for table in tables) + ")")


def bytes_in(work: Executor, memory_limit: str | None = None) -> int:
    """The bytes that a memory limit allows. By default it is that of this DuckDB."""
    size = literal(memory_limit.strip()) if memory_limit else "current_setting('memory_limit')"
    return int(work.execute("settings", f"SELECT parse_formatted_bytes({size})")[0][0])
