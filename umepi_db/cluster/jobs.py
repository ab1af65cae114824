"""A job is one run's presence on a cluster. It gives the run a DuckDB of its own on each worker."""

import contextlib
import threading
import time
import uuid
from collections.abc import Iterable, Iterator
from typing import Any, Self

import duckdb
from distributed import Client, Future, WorkerPlugin, get_worker

from umepi_db.core.errors import ResourceError
from umepi_db.core.version import __version__
from umepi_db.runtime.executor import Executor, Profile, interrupt_each
from umepi_db.runtime.failures import explained_failures
from umepi_db.runtime.workspace import Workspace, workspace

# Of a worker's own memory limit. Dask pauses a worker that nears it.
_DUCKDB_MEMORY_SHARE = 0.5
_JOB_PREFIX = "umepi-db/"


class Job(WorkerPlugin):
    """Dask sends a plugin to each worker once, also to those that join later."""

    def __init__(self, memory_limit: str | None) -> None:
        self.version = __version__
        self._memory_limit = memory_limit

    @contextlib.contextmanager
    def on(self, client: Client, running: "Iterable[Future[Any]]") -> Iterator[str]:
        """Yields the name by which tasks find this job. Those that are still `running` at the end are cancelled."""
        name = f"{_JOB_PREFIX}{client.id}/{uuid.uuid4().hex}"
        _remove_abandoned_jobs(client)
        try:
            client.register_plugin(self, name=name)
            yield name
        finally:
            with contextlib.suppress(Exception):  # the cluster may be gone; the first failure is the one to report
                if client.status == "running":
                    client.cancel(list(running))
                    client.unregister_worker_plugin(name)

    @classmethod
    def here(cls, name: str) -> Self:
        """For a task, on its worker."""
        job = get_worker().plugins.get(name)
        if not isinstance(job, cls) or job.version != __version__:
            raise ResourceError(
                f"The worker {get_worker().address} could not take the run. It has umepi-db {__version__}; "
                "every worker needs the same version as this machine."
            )
        return job

    def setup(self, worker: Any) -> None:
        self._lock = threading.Lock()
        self._resources = contextlib.ExitStack()
        self._cursors: set[duckdb.DuckDBPyConnection] = set()
        self._work: Workspace | None = None
        self._ended = False

    def teardown(self, worker: Any) -> None:
        self._ended = True
        while self._cursors:
            interrupt_each(self._cursors)
            time.sleep(0.01)
        with self._lock:
            self._resources.close()

    @contextlib.contextmanager
    def session(self) -> Iterator[tuple[Executor, Workspace]]:
        """A connection and a profile for one task, since the threads of a worker share one DuckDB."""
        with explained_failures(), contextlib.ExitStack() as afterwards:
            with self._lock:
                if self._ended:
                    raise ResourceError("The run has ended.")
                work = self._work = self._work or self._open()
                cursor = afterwards.enter_context(work.cursor()).connection
                self._cursors.add(cursor)
                afterwards.callback(self._cursors.discard, cursor)
            yield Executor(cursor, Profile()), work

    def prepare(self, work: Workspace) -> None:
        """Readies a worker's new DuckDB for this job."""

    def _open(self) -> Workspace:
        """On the first task rather than in `setup`, which must not block the worker's event loop."""
        worker = get_worker()
        memory_limit = memory_limit_for(worker.memory_manager.memory_limit, self._memory_limit)
        work = self._resources.enter_context(workspace(memory_limit=memory_limit, threads=worker.state.nthreads))
        self.prepare(work)
        return work


def memory_limit_for(available: int | None, asked: str | None) -> str | None:
    """For the DuckDB of a worker that Dask allows this many bytes."""
    return asked or (f"{int(available * _DUCKDB_MEMORY_SHARE)}B" if available else None)


def _remove_abandoned_jobs(client: Client) -> None:
    """A client that was killed could not take its events off the cluster."""
    plugins, clients = client.run_on_scheduler(
        lambda dask_scheduler: (list(dask_scheduler.worker_plugins), list(dask_scheduler.clients))
    )
    for name in plugins:
        if name.startswith(_JOB_PREFIX) and name.split("/")[1] not in clients:
            with contextlib.suppress(ValueError):  # another client was first
                client.unregister_worker_plugin(name)
