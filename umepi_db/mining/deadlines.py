"""The time limits that hold at one moment: --timeout, a turn of --time-budget, and the pilot of a top-k search."""

import contextlib
from collections.abc import Callable, Iterator

import duckdb

from umepi_db.runs.budgets import deadline


class Deadlines:
    def __init__(self, connection: duckdb.DuckDBPyConnection) -> None:
        self._connection = connection
        self._checks: list[Callable[[], None]] = []

    @contextlib.contextmanager
    def within(self, seconds: float | None, name: str) -> Iterator[None]:
        """Raises `BudgetExceeded(name)` once the time is up."""
        with deadline(seconds, self._connection, name) as check:
            self._checks.append(check)
            try:
                check()
                yield
            finally:
                self._checks.remove(check)

    def check(self) -> None:
        """For code that waits outside DuckDB."""
        for check in self._checks:
            check()
