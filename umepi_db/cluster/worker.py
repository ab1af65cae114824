"""What runs on a Dask worker: the same driver and the same SQL, in a DuckDB of its own."""

import contextlib
import queue
import threading
import time
import uuid
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import duckdb
from distributed import WorkerPlugin, get_worker

from umepi_db.cluster.parcels import PackedBatch, PackedTable, Packer
from umepi_db.core.errors import ResourceError
from umepi_db.core.version import __version__
from umepi_db.mining.plan import Plan, set_up
from umepi_db.mining.search import Search
from umepi_db.mining.walk.found import FoundEpisodes
from umepi_db.mining.walk.stack import Stack
from umepi_db.mining.walk.tables import Tables
from umepi_db.runs.budgets import BudgetExceeded
from umepi_db.runtime.executor import Executor, Profile, StageTime, set_if_known
from umepi_db.runtime.failures import explained_failures
from umepi_db.runtime.statements import run_statement
from umepi_db.runtime.workspace import Workspace, workspace

# Of a worker's own memory limit. Dask pauses a worker that nears it.
_DUCKDB_MEMORY_SHARE = 0.5


@dataclass(frozen=True)
class TaskResult:
    """All that a task did. A task changes nothing else, so Dask may run it again, and only one result is used."""

    found: PackedTable | None
    candidates: int
    exceeded: BudgetExceeded | None
    unvisited: list[PackedBatch]
    share_done: float
    seconds: float
    profile: list[StageTime]


class Job(WorkerPlugin):
    """One run's plan and pruned events. Dask sends a plugin to each worker once, also to those that join later."""

    def __init__(self, plan: Plan, tables: dict[str, PackedTable]) -> None:
        self.version = __version__
        self.plan = plan
        self._tables = tables

    def setup(self, worker: Any) -> None:
        self._lock = threading.Lock()
        self._resources = contextlib.ExitStack()
        self._cursors: set[duckdb.DuckDBPyConnection] = set()
        self._work: Workspace | None = None
        self._ended = False

    def teardown(self, worker: Any) -> None:
        self._ended = True
        while self._cursors:
            for cursor in list(self._cursors):
                with contextlib.suppress(duckdb.Error):
                    cursor.interrupt()
            time.sleep(0.01)
        with self._lock:
            self._resources.close()

    @contextlib.contextmanager
    def session(self) -> Iterator[tuple[Executor, Workspace]]:
        """A connection whose tables are its own, since the threads of a worker share one DuckDB."""
        with self._lock:
            if self._ended:
                raise ResourceError("The run has ended.")
            work = self._work = self._work or self._open()
            cursor = work.connection.cursor()
            self._cursors.add(cursor)
        schema = f"task_{uuid.uuid4().hex}"
        try:
            run_statement(cursor, "task schema", f"CREATE SCHEMA {schema}; SET search_path = '{schema},main'")
            set_if_known(cursor, "SESSION", enable_progress_bar=False)
            yield Executor(cursor, Profile(), **self.plan.sql_values()), work
            run_statement(cursor, "task schema", f"USE main; DROP SCHEMA {schema} CASCADE")
        finally:
            cursor.close()
            self._cursors.discard(cursor)

    def _open(self) -> Workspace:
        """On the first task rather than in `setup`, which must not block the worker's event loop."""
        worker = get_worker()
        available = worker.memory_manager.memory_limit
        memory_limit = self.plan.request.memory_limit or (
            f"{int(available * _DUCKDB_MEMORY_SHARE)}B" if available else None
        )
        work = self._resources.enter_context(workspace(memory_limit=memory_limit, threads=worker.state.nthreads))
        set_up(work, self.plan)
        self.plan.define_keys(work)
        packer = Packer(Tables(self.plan.bind(work), queue.SimpleQueue()), work.folder)
        for name, packed in self._tables.items():
            work.execute("rename", f"ALTER TABLE {packer.unpack(packed)} RENAME TO {name}")
        self._tables = {}
        return work


def search_subtrees(job_name: str, batch: PackedBatch, cutoff: tuple[int, int | None], seconds: float) -> TaskResult:
    """Search below a batch for about this long, and hand back what is still unvisited, at whatever depth it is."""
    job = get_worker().plugins.get(job_name)
    if not isinstance(job, Job) or job.version != __version__:
        raise ResourceError(
            f"The worker {get_worker().address} could not take the run. It has umepi-db {__version__}; "
            "every worker needs the same version as this machine."
        )
    request = job.plan.request
    with explained_failures(), job.session() as (sql, work):
        started = time.monotonic()
        found = FoundEpisodes(sql, job.plan.threshold, request.top_k, request.max_episodes)
        found.raise_cutoff(*cutoff)
        stack = Stack(sql, Search(job.plan, found))
        packer = Packer(stack.tables, work.folder)
        stack.push([packer.unpack_batch(batch, job.plan.event_rows)])
        exceeded = None
        try:
            stack.visit_next()
            while stack.batches and time.monotonic() - started < seconds:
                stack.visit_next()
        except BudgetExceeded as budget:
            exceeded = budget.with_traceback(None)
        return TaskResult(
            found=packer.pack("found") if found.count else None,
            candidates=found.candidates,
            exceeded=exceeded,
            unvisited=[] if exceeded else packer.pack_batches(stack.batches, found.threshold(1)),
            share_done=stack.share_done,
            seconds=time.monotonic() - started,
            profile=sql.profile.slowest_first(),
        )
