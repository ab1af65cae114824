"""Keeps the stack of batches, hands its top to Dask, and gathers what the tasks found.

A task searches below its batch for a short time and returns what it has not visited. So a heavy subtree is split
again and again, at any depth, while a light one is finished where it started.
"""

import contextlib
import functools
import queue
import time
from collections.abc import Callable, Iterator

from distributed import Client, Future

from umepi_db.cluster.clients import check_versions, connected, submit, wait_for_workers
from umepi_db.cluster.parcels import PackedBatch, Packer
from umepi_db.cluster.worker import MiningJob, TaskResult, search_subtrees
from umepi_db.mining.plan import Plan
from umepi_db.mining.pruning import closed
from umepi_db.mining.request import MineRequest
from umepi_db.mining.run import StartWalk
from umepi_db.mining.search import Search
from umepi_db.mining.walk.batches import Parents
from umepi_db.mining.walk.found import FoundEpisodes
from umepi_db.mining.walk.tables import EVENTS, Tables
from umepi_db.runtime.executor import StageTime
from umepi_db.runtime.workspace import Workspace

# Handing batches back costs about as much as visiting them. So a task is short only while threads lack work, and its
# time grows with the work done so far.
SHORTEST_TASK_SECONDS = 0.1
BUSY_TASK_SECONDS = 1.0
_TASK_SHARE_OF_WORK = 0.01
_LONGEST_TASK_SECONDS = 5.0
# One task running and one waiting. More would start from a top-k threshold that is already out of date.
_TASKS_PER_THREAD = 2


@contextlib.contextmanager
def cluster_search(request: MineRequest, given: Client | None, work: Workspace) -> Iterator[StartWalk]:
    """A cluster of our own starts while the events are prepared, and serves all searches of the run."""
    with connected(request, given, work.folder) as client:
        yield functools.partial(_Coordinator, client, work)


class _Coordinator:
    def __init__(self, client: Client, work: Workspace, plan: Plan, found: FoundEpisodes) -> None:
        self._client, self._plan, self._found = client, plan, found
        self._tables = Tables(plan.bind(work), queue.SimpleQueue())
        self._packer = Packer(self._tables, work.folder)
        # With each batch and task, the seconds of the chain of tasks that had to finish before it could start.
        self._stack: list[tuple[PackedBatch, float]] = []
        self._running: dict[Future[TaskResult], float] = {}
        self._finished: queue.SimpleQueue[Future[TaskResult]] = queue.SimpleQueue()
        self._share_done = self._work_seconds = self._longest_task = self._longest_chain = 0.0
        self._tasks = 0
        self._last_sent: PackedBatch | None = None

    def at_work(self) -> Parents | None:
        return self._packer.unpack_batch(self._last_sent, self._plan.event_rows).parents if self._last_sent else None

    def finish(self, tick: Callable[[float], None]) -> None:
        wait_for_workers(self._client, lambda: tick(0.0), self._plan.request.workers or 1)
        check_versions(self._client)
        started = time.monotonic()
        first_batches = Search(self._plan, self._found).first_batches(self._tables, takers=lambda: 1)
        threshold = self._found.threshold(1)
        self._stack = [(batch, 0.0) for batch in self._packer.pack_batches(first_batches[::-1], threshold)]
        with self._job().on(self._client, self._running) as self._job_name:
            threads, counted_at = 0, 0.0
            while self._stack or self._running:
                if time.monotonic() > counted_at + 1:  # workers come and go
                    threads = sum(wait_for_workers(self._client, lambda: tick(self._share_done)).values())
                    counted_at = time.monotonic()
                while self._stack and len(self._running) < _TASKS_PER_THREAD * threads:
                    is_work_short = len(self._stack) + len(self._running) < _TASKS_PER_THREAD * threads
                    self._submit(*self._stack.pop(), SHORTEST_TASK_SECONDS if is_work_short else BUSY_TASK_SECONDS)
                with contextlib.suppress(queue.Empty):
                    self._gather(self._finished.get(timeout=0.05))
                tick(self._share_done)
        profile = self._tables.sql.profile
        profile.add(StageTime("cluster: all tasks", self._tasks, 0, self._work_seconds))
        profile.add(StageTime("cluster: longest task", 1, 0, self._longest_task))
        profile.add(StageTime("cluster: longest chain of tasks", 1, 0, self._longest_chain))
        profile.add(StageTime("cluster: elapsed", 1, 0, time.monotonic() - started))

    def _job(self) -> MiningJob:
        shared = (EVENTS, *closed.TABLES) if self._plan.request.closed else (EVENTS,)
        return MiningJob(self._plan, {name: self._packer.pack(name) for name in shared})

    def _submit(self, batch: PackedBatch, chain_seconds: float, least_seconds: float) -> None:
        seconds = min(max(least_seconds, _TASK_SHARE_OF_WORK * self._work_seconds), _LONGEST_TASK_SECONDS)
        future = submit(self._client, search_subtrees, self._job_name, batch, self._found.cutoff, seconds)
        self._last_sent = batch
        self._running[future] = chain_seconds
        future.add_done_callback(self._finished.put)

    def _gather(self, future: "Future[TaskResult]") -> None:
        result: TaskResult = future.result()
        chain_seconds = self._running.pop(future) + result.seconds
        future.release()
        self._found.count_candidates(result.candidates)
        if result.found:
            theirs = self._packer.unpack(result.found)
            still_passing = self._tables.query("walk/found:merge", found=theirs, threshold=self._found.threshold(1))
            self._found.add(self._tables.sql, still_passing)
            self._tables.drop_spent()
        if result.exceeded:
            raise result.exceeded
        self._stack += [(batch, chain_seconds) for batch in result.unvisited]
        self._share_done += result.share_done
        self._tasks += 1
        self._work_seconds += result.seconds
        self._longest_task = max(self._longest_task, result.seconds)
        self._longest_chain = max(self._longest_chain, chain_seconds)
        for cost in result.profile:
            self._tables.sql.profile.add(cost)
