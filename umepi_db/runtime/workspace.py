"""A private DuckDB for one operation, so that scratch tables and settings never touch the user's database."""

import contextlib
import re
from collections.abc import Iterator
from pathlib import Path

import duckdb

from umepi_db.core.errors import InputError
from umepi_db.core.interrupts import interruptible
from umepi_db.core.spelling import mention
from umepi_db.runtime.executor import Executor, Profile, set_if_known
from umepi_db.runtime.failures import explained_failures
from umepi_db.runtime.scratch import scratch_folder
from umepi_db.runtime.statements import run_statement

_SIZE = re.compile(r"\d{1,15}(\.\d{1,6})? ?([KMGT]i?)?B", re.IGNORECASE | re.ASCII)


class Workspace(Executor):
    """An in-memory database, with a folder for what spills to disk and for scratch files."""

    def __init__(self, connection: duckdb.DuckDBPyConnection, folder: Path, **limits: str | int) -> None:
        super().__init__(connection, Profile())
        self.folder = folder
        self._limits = limits

    @contextlib.contextmanager
    def another_duckdb(self) -> Iterator[duckdb.DuckDBPyConnection]:
        """A second private DuckDB with the same limits. Nothing that is attached in one shows in the other."""
        with scratch_folder(self.folder) as folder, _private_duckdb(folder, self._limits) as connection:
            yield connection


def open_connection(**settings: str | int) -> duckdb.DuckDBPyConnection:
    """A new in-memory DuckDB that downloads nothing, prints nothing and ignores the machine's time zone."""
    connection = duckdb.connect(
        config={"autoinstall_known_extensions": False, "python_enable_replacements": False, **settings}
    )
    run_statement(connection, "settings", "SET GLOBAL TimeZone = 'UTC'")
    set_if_known(connection, "SESSION", enable_progress_bar=False)
    return connection


@contextlib.contextmanager
def workspace(*, memory_limit: str | None = None, threads: int | None = None) -> Iterator[Workspace]:
    settings: dict[str, str | int] = {}
    if memory_limit is not None:
        if not isinstance(memory_limit, str) or not _SIZE.fullmatch(memory_limit.strip()):
            raise InputError(f"{mention('memory_limit')} takes a size such as 500MB or 2GB, not {memory_limit!r}.")
        settings["memory_limit"] = memory_limit.strip()
    if threads is not None:
        if not isinstance(threads, int) or not 1 <= threads <= 1024:
            raise InputError(f"{mention('threads')} takes a whole number from 1 to 1024, not {threads!r}.")
        settings["threads"] = threads
    with explained_failures(), scratch_folder() as folder, _private_duckdb(folder, settings) as connection:
        yield Workspace(connection, folder, **settings)


@contextlib.contextmanager
def _private_duckdb(folder: Path, limits: dict[str, str | int]) -> Iterator[duckdb.DuckDBPyConnection]:
    with (
        open_connection(temp_directory=str(folder / "spill"), **limits) as connection,
        interruptible(connection.interrupt),
    ):
        # DuckDB runs an ASOF join as a nested loop when it guesses, from too little, that one side is tiny.
        set_if_known(connection, "GLOBAL", asof_loop_join_threshold=0)
        yield connection
