"""Starts or joins a Dask cluster, and checks that it can run this release."""

import contextlib
import logging
import signal
import time
from collections.abc import Callable, Iterator
from multiprocessing import resource_tracker
from pathlib import Path
from typing import Any

import dask
from distributed import Client, LocalCluster
from distributed.system import MEMORY_LIMIT

from umepi_db.core.errors import InputError, ResourceError
from umepi_db.core.spelling import mention, settings
from umepi_db.core.version import __version__
from umepi_db.mining.request import MineRequest
from umepi_db.runtime.failures import first_line

CONNECT_SECONDS = 10
WORKER_WAIT_SECONDS = 60


@contextlib.contextmanager
def connected(request: MineRequest, client: Client | None, folder: Path) -> Iterator[Client]:
    """A client that the caller passed in is left open."""
    if client is not None:
        if not isinstance(client, Client) or client.asynchronous or client.status != "running":
            raise InputError("`client` takes a running, synchronous distributed.Client.")
        yield client
    elif request.workers:
        with _local_cluster(request, folder) as cluster, Client(cluster, set_as_default=False) as own:
            yield own
    else:
        with _join(str(request.scheduler)) as own:
            yield own


@contextlib.contextmanager
def _local_cluster(request: MineRequest, folder: Path) -> Iterator[LocalCluster]:
    # Workers keep their scratch inside ours, so that it goes even if they are killed.
    environment = {"TMPDIR": str(folder)}
    with dask.config.set({"distributed.worker.profile.enabled": False, "temporary-directory": str(folder)}):
        with _deaf_to_ctrl_c():
            cluster = LocalCluster(
                n_workers=0,
                threads_per_worker=request.threads or 1,
                processes=True,
                host="127.0.0.1",
                dashboard_address="127.0.0.1:0",
                worker_dashboard_address="127.0.0.1:0",
                scheduler_kwargs={"dashboard": False},
                memory_limit=MEMORY_LIMIT // (request.workers or 1) if request.memory_limit is None else 0,
                silence_logs=logging.CRITICAL,
                env=environment,
            )
        with cluster:
            cluster.scale(request.workers)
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


def wait_for_threads(client: Client, tick: Callable[[], None], workers: int = 1) -> int:
    """The cluster's number of threads, once it has workers."""
    patience = time.monotonic() + WORKER_WAIT_SECONDS
    while len(threads := client.nthreads()) < workers:
        if time.monotonic() > patience:
            raise ResourceError(
                f"The Dask cluster has had {len(threads) or 'no'} workers for {WORKER_WAIT_SECONDS} s. "
                "Start some with `dask worker ADDRESS`, and see their logs if they do not stay."
            )
        tick()
        time.sleep(0.02)
    return int(sum(threads.values()))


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
