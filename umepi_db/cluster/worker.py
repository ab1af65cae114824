"""What a Dask worker runs for `mine`: the same driver and the same SQL, in a DuckDB of its own."""

import contextlib
import time
import uuid
from collections.abc import Iterator
from dataclasses import dataclass

from umepi_db.cluster.jobs import Job
from umepi_db.cluster.parcels import PackedBatch, Packer
from umepi_db.mining.plan import Plan, set_up
from umepi_db.mining.search import Search
from umepi_db.mining.walk.found import FoundEpisodes
from umepi_db.mining.walk.stack import Stack
from umepi_db.runs.budgets import BudgetExceeded
from umepi_db.runtime.executor import Executor, StageTime
from umepi_db.runtime.parcels import PackedTable
from umepi_db.runtime.workspace import Workspace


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


class MiningJob(Job):
    """One search's plan and pruned events."""

    def __init__(self, plan: Plan, tables: dict[str, PackedTable]) -> None:
        super().__init__(plan.request.memory_limit)
        self.plan = plan
        self._tables = tables

    def prepare(self, work: Workspace) -> None:
        set_up(work, self.plan)
        self.plan.define_keys(work)
        for name, packed in self._tables.items():
            with packed.unpacked(work.folder) as rows:
                work.create(name, rows)
        self._tables = {}


@contextlib.contextmanager
def _own_schema(sql: Executor) -> Iterator[None]:
    """Keeps a task's tables apart from those of the worker's other threads."""
    schema = f"task_{uuid.uuid4().hex}"
    sql.execute("task schema", f"CREATE SCHEMA {schema}; SET search_path = '{schema},main'")
    yield
    sql.execute("task schema", f"USE main; DROP SCHEMA {schema} CASCADE")


def search_subtrees(job_name: str, batch: PackedBatch, cutoff: tuple[int, int | None], seconds: float) -> TaskResult:
    """Search below a batch for about this long, and hand back what is still unvisited, at whatever depth it is."""
    job = MiningJob.here(job_name)
    request = job.plan.request
    with job.session() as (session, work), _own_schema(session):
        started, sql = time.monotonic(), job.plan.bind(session)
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
