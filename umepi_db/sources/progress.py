"""Reports which step a load is at, and how far its running statement has come."""

import contextlib
import threading
import time
from collections.abc import Callable, Iterator

import duckdb

from umepi_db.runtime.executor import set_if_known

_TICK_SECONDS = 0.25

Report = Callable[[str], None]


@contextlib.contextmanager
def reporting(connection: duckdb.DuckDBPyConnection, show: Report | None) -> Iterator[Report]:
    """A function that names the current step. In between, `show` is also called from a thread that watches DuckDB."""
    if not show:
        yield lambda step: None
        return
    set_if_known(connection, "SESSION", enable_progress_bar=True, enable_progress_bar_print=False)
    current, started = "Loading", time.monotonic()
    finished, showing = threading.Event(), threading.Lock()

    def report(step: str) -> None:
        nonlocal current
        with showing:
            current = step
            show(step)

    def watch() -> None:
        while not finished.wait(_TICK_SECONDS):
            percent = connection.query_progress()
            with showing:
                show(f"{current}{f': {percent:.0f}%' if percent > 0 else ''} ({time.monotonic() - started:.0f} s)")

    watcher = threading.Thread(target=watch, daemon=True)
    watcher.start()
    try:
        yield report
    finally:
        finished.set()
        watcher.join()
