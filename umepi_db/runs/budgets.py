"""How a budget ends a search."""

import contextlib
import threading
import time
from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING

import duckdb

from umepi_db.core.spelling import mention
from umepi_db.runtime.workspace import Workspace
from umepi_db.store.datasets import Dataset

if TYPE_CHECKING:
    from umepi_db.tracing.crew import Crew, Hire


class BudgetExceeded(Exception):
    """Ends a search from within. The argument is the keyword of the option whose budget ran out."""


def out_of_time(timeout: float | None) -> str:
    return f"it ran out of time after {timeout:g} s"


def stopped_because(cause: str, remedy: str, budget: str = "timeout") -> str:
    """What the user is told about a run that a budget has stopped."""
    return f"{cause}. It is recorded as stopped, without episodes. {remedy}, or raise {mention(budget)}."


def if_one_sequence(data: Dataset) -> str:
    """Advice, after a space, for a search that explodes. A forgotten sequence column puts every case in each window."""
    if data.sequences > 1:
        return ""
    return (
        " The data is one sequence. If it holds several customers, cases or machines, load it again with "
        f"{mention('sequence')}."
    )


@contextlib.contextmanager
def deadline(
    seconds: float | None, connection: duckdb.DuckDBPyConnection, budget: str = "timeout"
) -> Iterator[Callable[[], None]]:
    """Interrupts the connection once the time is up. Code that waits outside it calls the function it is given."""
    if seconds is None:
        yield lambda: None
        return
    due = time.monotonic() + seconds
    finished = threading.Event()

    def check() -> None:
        if time.monotonic() >= due:
            raise BudgetExceeded(budget)

    def interrupt_when_due() -> None:
        # Repeated, because an interrupt between two statements is lost.
        while not finished.wait(0.02):
            if time.monotonic() >= due:
                connection.interrupt()

    watcher = threading.Thread(target=interrupt_when_due, daemon=True)
    watcher.start()
    try:
        yield check
    except duckdb.InterruptException:
        check()
        raise
    finally:
        finished.set()
        watcher.join()


@contextlib.contextmanager
def crew_within(work: Workspace, seconds: float | None = None, hire: "Hire | None" = None) -> "Iterator[Crew]":
    """A crew that raises `BudgetExceeded` once the time is up. Unless one is hired, it is our own threads."""
    from umepi_db.tracing.crew import ThreadCrew  # `mine` does not pay for the import

    work.plan_as_written()
    with (
        deadline(seconds, work.connection) as check_time,
        hire(work, check_time) if hire else contextlib.nullcontext(ThreadCrew(work, check_time)) as crew,
    ):
        yield crew
    work.plan_freely()
