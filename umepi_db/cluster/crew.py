"""Puts the tracer's questions to shards that live on Dask workers.

Each shard has one home, and is sent there with its first question. If that worker is lost, the shard gets a new home
and is sent again. A question changes no answer to a later one, and only one answer of each shard is used.
"""

import contextlib
import functools
import itertools
import queue
import time
import uuid
from collections import Counter, deque
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any, Generic, TypeVar

from distributed import Client, Future, KilledWorker

from umepi_db.cluster.clients import check_versions, connected, submit, task_kills_workers, wait_for_workers
from umepi_db.cluster.jobs import Job, memory_limit_for
from umepi_db.runs.limits import ClusterLimits
from umepi_db.runtime.executor import StageTime
from umepi_db.runtime.parcels import PackedTable
from umepi_db.runtime.templates import Sql
from umepi_db.runtime.workspace import Workspace
from umepi_db.tracing.crew import Crew, Keeper, Question, Tables, bytes_in
from umepi_db.tracing.shard import Shard, ShardPlan

T = TypeVar("T")

# One task running and one waiting. More would only pile up shards on the scheduler.
_TASKS_PER_THREAD = 2
# A shard that has lost this many homes during one question is probably what kills them.
_MOST_LOSSES = 3
_POLL_SECONDS, _ROLL_CALL_SECONDS = 0.05, 0.5


@contextlib.contextmanager
def cluster_crew(
    limits: ClusterLimits, given: Client | None, work: Workspace, check_time: Callable[[], None]
) -> Iterator[Crew]:
    with connected(limits, given, work.folder) as client:
        wait_for_workers(client, check_time, limits.workers or 1)
        check_versions(client)
        running: dict[Future[Any], ShardPlan] = {}
        with _ShardJob(limits.memory_limit).on(client, running) as job_name:
            yield _ClusterCrew(work, check_time, client, job_name, limits.memory_limit, running)


class _ShardJob(Job):
    def prepare(self, work: Workspace) -> None:
        work.plan_as_written()
        self.keeper, self.folder = Keeper(work, work.threads), work.folder


@dataclass(frozen=True)
class _Answer(Generic[T]):
    value: T
    seconds: float
    profile: list[StageTime]


def _answer(job_name: str, plan: ShardPlan, rows: Sequence[PackedTable], question: Question[T]) -> _Answer[T]:
    """The task. It gets the shard's `rows` only if its worker does not have them yet."""
    started, job = time.monotonic(), _ShardJob.here(job_name)
    with job.session() as (sql, work):
        if rows:
            with rows[0].unpacked(work.folder) as points, rows[1].unpacked(work.folder) as events:
                job.keeper.build(sql, replace(plan, points=points, events=events))
        value = job.keeper.answer(sql, plan, question)
        return _Answer(value, time.monotonic() - started, sql.profile.slowest_first())


def _packed(job_name: str, question: Question[Tables], shard: Shard) -> dict[str, PackedTable]:
    folder = _ShardJob.here(job_name).folder
    return {name: PackedTable.of(shard.sql, rows, folder) for name, rows in question(shard).items()}


class _ClusterCrew(Crew):
    def __init__(
        self,
        work: Workspace,
        check_time: Callable[[], None],
        client: Client,
        job_name: str,
        memory_limit: str | None,
        running: "dict[Future[Any], ShardPlan]",
    ) -> None:
        super().__init__(work, check_time)
        self._client, self._job_name, self._running = client, job_name, running
        self._memory_limit = memory_limit
        self._finished: queue.SimpleQueue[Future[Any]] = queue.SimpleQueue()
        self._homes: dict[str, str] = {}
        """The worker that each shard was sent to."""
        self._threads: dict[str, int] = {}
        self._called_at = 0.0
        self._numbers = itertools.count()
        self._roll_call()

    def _threads_and_memory(self) -> tuple[int, int]:
        workers = self._client.scheduler_info(n_workers=-1)["workers"].values()
        limits = {(memory_limit_for(each["memory_limit"], self._memory_limit), each["nthreads"]) for each in workers}
        for_a_thread = (bytes_in(self._work, limit) // threads for limit, threads in limits)
        return sum(self._threads.values()), min(for_a_thread, default=bytes_in(self._work, self._memory_limit))

    def ask(self, shards: Sequence[ShardPlan], question: Question[T]) -> list[T]:
        answers = dict(self._answers(shards, question))
        return [answers[plan.name] for plan in shards]

    @contextlib.contextmanager
    def gather(self, shards: Sequence[ShardPlan], question: Question[Tables]) -> Iterator[Tables]:
        tables: dict[str, Sql] = {}
        for _, answer in self._answers(shards, functools.partial(_packed, self._job_name, question)):
            for name, packed in answer.items():
                write = self._work.insert if name in tables else self._work.create
                tables[name] = tables.get(name) or Sql(f"gathered_{next(self._numbers)}")
                with packed.unpacked(self._work.folder) as rows:
                    write(tables[name], rows)
        yield tables
        self._work.drop(*tables.values())

    def _answers(self, shards: Sequence[ShardPlan], question: Question[T]) -> Iterator[tuple[str, T]]:
        """Yields each shard's name and answer once, as they come in."""
        waiting, losses, seconds = deque(shards), Counter[str](), list[float]()
        started = time.monotonic()
        while waiting or self._running:
            self.check_time()
            for lost in self._roll_call():
                waiting.append(lost)
                losses[lost.name] += 1
                if losses[lost.name] >= _MOST_LOSSES:
                    raise task_kills_workers()
            self._submit_some(waiting, shards, question)
            try:
                future = self._finished.get(timeout=_POLL_SECONDS)
                if future not in self._running:  # its worker was given up for lost
                    continue
                answer: _Answer[T] = future.result()
            except (queue.Empty, KilledWorker):  # the next roll call misses a worker that was killed
                continue
            seconds.append(answer.seconds)
            for cost in answer.profile:
                self._work.profile.add(cost)
            yield self._running.pop(future).name, answer.value
        self._work.profile.add(StageTime("cluster: all tasks", len(seconds), 0, sum(seconds)))
        self._work.profile.add(StageTime("cluster: longest chain of tasks", 1, 0, max(seconds)))
        self._work.profile.add(StageTime("cluster: elapsed", 1, 0, time.monotonic() - started))

    def _roll_call(self) -> list[ShardPlan]:
        """Forgets the workers that are gone, and returns the shards whose answers they owed."""
        if time.monotonic() < self._called_at + _ROLL_CALL_SECONDS:
            return []
        self._threads, self._called_at = wait_for_workers(self._client, self.check_time), time.monotonic()
        self._homes = {name: worker for name, worker in self._homes.items() if worker in self._threads}
        orphans = [future for future, plan in self._running.items() if plan.name not in self._homes]
        if orphans:
            self._client.cancel(orphans)
        return [self._running.pop(future) for future in orphans]

    def _submit_some(self, waiting: deque[ShardPlan], shards: Sequence[ShardPlan], question: Question[Any]) -> None:
        busy = Counter(self._homes[plan.name] for plan in self._running.values())
        held = Counter(self._homes[plan.name] for plan in shards if plan.name in self._homes)
        for _ in range(len(waiting)):
            plan = waiting.popleft()
            home = self._homes.get(plan.name) or min(
                self._threads, key=lambda each: (held[each] + 1) / self._threads[each]
            )
            if busy[home] >= _TASKS_PER_THREAD * self._threads[home]:
                waiting.append(plan)
                continue
            rows = []
            if plan.name not in self._homes:
                rows = [PackedTable.of(self._work, query, self._work.folder) for query in (plan.points, plan.events)]
                self._homes[plan.name] = home
                held[home] += 1
            busy[home] += 1
            # The queries would mean nothing there, and they name this machine's files.
            bare = replace(plan, points=Sql(), events=Sql())
            task = functools.partial(_answer, self._job_name, bare, rows, question)
            self._running[future := submit(self._client, task, workers=[home], key=f"shard-{uuid.uuid4().hex}")] = plan
            future.add_done_callback(self._finished.put)
