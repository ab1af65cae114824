"""Starts or joins a Dask cluster, and checks that it can run this release."""

import contextlib
import logging
import signal
import time
import warnings
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError
from multiprocessing import resource_tracker
from pathlib import Path
from typing import Any, TypeVar

import dask
from distributed import Client, Future, KilledWorker, LocalCluster
from distributed.system import MEMORY_LIMIT

from umepi_db.core.errors import InputError, ResourceError
from umepi_db.core.spelling import mention, settings
from umepi_db.core.version import __version__
from umepi_db.runs.limits import ClusterLimits
from umepi_db.runtime.failures import first_line

CONNECT_SECONDS = 10
WORKER_WAIT_SECONDS = 60

T = TypeVar("T")


@contextlib.contextmanager
def connected(limits: ClusterLimits, given: Client | None, folder: Path) -> Iterator[Client]:
    """A client that the caller passed in is left open."""
    with _explained_cluster_failures(), _client(limits, given, folder) as client:
        yield client


@contextlib.contextmanager
def _client(limits: ClusterLimits, client: Client | None, folder: Path) -> Iterator[Client]:
    if client is not None:
        if not isinstance(client, Client) or client.asynchronous or client.status != "running":
            raise InputError("`client` takes a running, synchronous distributed.Client.")
        yield client
    elif limits.workers:
        with _local_cluster(limits, folder) as cluster, Client(cluster, set_as_default=False) as own:
            yield own
    else:
        with _join(str(limits.scheduler)) as own:
            yield own


@contextlib.contextmanager
def _local_cluster(limits: ClusterLimits, folder: Path) -> Iterator[LocalCluster]:
    # Workers keep their scratch inside ours, so that it goes even if they are killed.
    environment = {"TMPDIR": str(folder)}
    with dask.config.set({"distributed.worker.profile.enabled": False, "temporary-directory": str(folder)}):
        with _deaf_to_ctrl_c():
            cluster = LocalCluster(
                n_workers=0,
                threads_per_worker=limits.threads or 1,
                processes=True,
                host="127.0.0.1",
                dashboard_address="127.0.0.1:0",
                worker_dashboard_address="127.0.0.1:0",
                scheduler_kwargs={"dashboard": False},
                memory_limit=MEMORY_LIMIT // (limits.workers or 1) if limits.memory_limit is None else 0,
                silence_logs=logging.CRITICAL,
                env=environment,
            )
        with cluster:
            cluster.scale(limits.workers)
            yield cluster


@contextlib.contextmanager
def _deaf_to_ctrl_c() -> Iterator[None]:
    """Threads started here, and the workers that they start, leave Ctrl-C to the main thread, which closes them."""
    if not hasattr(signal, "pthread_sigmask"):
        yield
        return
    resource_tracker.ensure_running()  # started later, it would unblock the signal again
    previous = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, previous)


def _join(address: str) -> Client:
    try:
        return Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (ValueError, TypeError, RuntimeError) as error:
        raise InputError(
            f"Cannot use {settings(scheduler=address)}: {first_line(error)}. It takes an address such as "
            "tcp://host:8786."
        ) from error
    except OSError as error:
        raise ResourceError(
            f"No Dask scheduler answered at {address} within {CONNECT_SECONDS} s. Check {mention('scheduler')}, that "
            "the scheduler runs, and for tls:// the certificates in Dask's configuration."
        ) from error


def wait_for_workers(client: Client, tick: Callable[[], None], workers: int = 1) -> dict[str, int]:
    """The address and the number of threads of each worker, once there are enough."""
    patience = time.monotonic() + WORKER_WAIT_SECONDS
    while len(threads := client.nthreads()) < workers:
        if time.monotonic() > patience:
            raise ResourceError(
                f"The Dask cluster has had {len(threads) or 'no'} workers for {WORKER_WAIT_SECONDS} s. "
                "Start some with `dask worker ADDRESS`, and see their logs if they do not stay."
            )
        tick()
        time.sleep(0.02)
    return dict(threads)


def submit(client: Client, task: Callable[..., T], *arguments: object, **placement: Any) -> "Future[T]":
    with warnings.catch_warnings():
        # Scattered data would be lost with its worker. Inside the task, Dask can always send it again.
        warnings.filterwarnings("ignore", "Sending large graph")
        return client.submit(task, *arguments, pure=False, **placement)


def check_versions(client: Client) -> None:
    _check_python(client)
    _check_package(client)


def _check_python(client: Client) -> None:
    """Asked in plain messages, because bytecode from another Python crashes the process that runs it."""
    reports: Any = client.get_versions(check=False)
    places = {f"worker {address}": report for address, report in reports["workers"].items()}
    ours = _python_of(reports["client"])
    for place, report in {"scheduler": reports["scheduler"], **places}.items():
        if (theirs := _python_of(report)) != ours:
            raise ResourceError(
                f"The Dask {place} runs Python {theirs}, and this machine runs {ours}. "
                "Use the same version of Python here, on the scheduler and on every worker."
            )


def _python_of(report: dict[str, Any]) -> str:
    return ".".join(report["host"]["python"].split(".")[:2])


def _check_package(client: Client) -> None:
    # Nested, so that it is sent as code and runs where the package is missing.
    def installed_version() -> str | None:
        try:
            import umepi_db
        except ImportError:
            return None
        return str(getattr(umepi_db, "__version__", "")) or None

    versions = {f"worker {address}": version for address, version in client.run(installed_version).items()}
    versions["scheduler"] = client.run_on_scheduler(installed_version)
    for place, version in versions.items():
        if version != __version__:
            raise ResourceError(
                f"The Dask {place} has {f'umepi-db {version}' if version else 'no umepi-db'}, and this machine has "
                f"{__version__}. Install that version, with the extra [cluster], on the scheduler and every worker."
            )


@contextlib.contextmanager
def _explained_cluster_failures() -> Iterator[None]:
    try:
        yield
    except KilledWorker as error:
        raise task_kills_workers() from error
    except ImportError as error:
        raise ResourceError(f"A Dask worker cannot run umepi-db: {first_line(error)}. Install it there.") from error
    except (CancelledError, ConnectionError, TimeoutError) as error:
        raise ResourceError(f"Lost the connection to the Dask cluster: {first_line(error)}") from error


def task_kills_workers() -> ResourceError:
    return ResourceError(
        "One task killed every worker that Dask tried it on, most likely for want of memory. Set "
        f"{mention('memory_limit')} well below what a worker may use."
    )
