"""Talks to PostgreSQL through ADBC. No password leaves this module, in a label or in an error."""

import contextlib
import os
import re
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from typing import Any, TypeVar

import duckdb

from umepi_db.core.addresses import postgres_url
from umepi_db.core.errors import InputError, ResourceError, UmepiError, missing_extra
from umepi_db.runtime.commits import commit
from umepi_db.runtime.executor import Row
from umepi_db.runtime.failures import is_about_the_input

_CONNECT_SECONDS = 15
_LOGIN_REFUSED = "connection to server failed: password authentication failed for user"
# Classes of SQLSTATE that blame the statement: unsupported, bad data, a write, a dependency, no schema, bad SQL.
_INPUT_STATES = ("0A", "21", "22", "25", "2B", "3F", "42")

T = TypeVar("T")


class Server:
    """A PostgreSQL database, known by its URL."""

    def __init__(self, address: str) -> None:
        if not (url := postgres_url(address)):
            raise InputError(
                "The only address understood is postgresql://user:password@host:port/database, in which @ / & and % "
                "inside a password are written %40 %2F %26 and %25. Download other URLs to a file first."
            )
        self.label, self._url = url.label, url.whole
        if "connect_timeout=" not in url.parameters:
            self._url += f"{'&' if url.parameters else '?'}connect_timeout={_CONNECT_SECONDS}"
        self._secrets = sorted({*url.passwords, os.getenv("PGPASSWORD", "")} - {""}, key=len, reverse=True)

    def __repr__(self) -> str:
        return self.label

    @contextlib.contextmanager
    def transaction(self, action: str) -> Iterator["Transaction"]:
        """Rolled back unless it is committed. `action` completes "Cannot ..." in errors."""
        try:
            import adbc_driver_manager as adbc
            import adbc_driver_postgresql
        except ImportError:
            raise missing_extra("PostgreSQL", "postgres") from None
        failure: UmepiError
        try:
            with adbc_driver_postgresql.connect(self._url) as database, adbc.AdbcConnection(database) as connection:
                connection.set_autocommit(False)
                yield Transaction(connection)
            return
        except (adbc.Error, _StreamError) as error:
            kind = InputError if _blames_the_statement(error) else ResourceError
            failure = kind(f"Cannot {action}: {self._cause(error)}")
        raise failure from None  # the driver's own message is not scrubbed

    def _cause(self, error: Exception) -> str:
        text = re.split(r"\nLINE \d|\nQuery was|\nQuery:|\. SQLSTATE", self._scrubbed(str(error)))[0]
        text = re.sub(r"(?s)^.*?(ERROR: |Failed to connect: )|^Invalid Input Error: ", "", text)
        return " ".join(text.split())[:400]

    def _scrubbed(self, text: str) -> str:
        """Replaces passwords with stars.

        If the password is also a word that the reader can guess, such as the user's name, then hiding that word would
        give it away. Such a password is hidden only where the text shows it as a password.
        """
        for secret in self._secrets:
            written = re.escape(secret)
            text = re.sub(rf"(?<=:){written}(?=@)|(?<==){written}(?![^&\s\"])", "***", text)
            if secret not in re.findall(r"[^\s:/@,]+", f"{self.label} {_LOGIN_REFUSED}"):
                text = re.sub(rf"(?!(?<=\w)\w){written}(?!(?<=\w)\w)", "***", text)
        return text


class _StreamError(Exception):
    """An error after the first rows, which reaches us as DuckDB's and has no SQLSTATE."""


def _blames_the_statement(error: Exception) -> bool:
    if isinstance(error, _StreamError):
        return not re.search(
            "terminating connection|server closed|canceling statement|connection to server", str(error)
        )
    return (getattr(error, "sqlstate", None) or "").startswith(_INPUT_STATES)


class Transaction:
    def __init__(self, connection: Any) -> None:
        self._connection = connection

    def execute(self, sql: str) -> None:
        with self._statement() as statement:
            statement.set_sql_query(str(sql))
            self.interruptible(statement.execute_update)

    @contextlib.contextmanager
    def relation(self, sql: str, reader: duckdb.DuckDBPyConnection) -> Iterator[duckdb.DuckDBPyRelation]:
        """A query's result, which streams into `reader` and can be read once."""
        with self._statement() as statement:
            statement.set_sql_query(str(sql))
            stream = self.interruptible(statement.execute_query)[0]
            try:
                yield reader.from_arrow(stream.__arrow_c_stream__())
            except duckdb.Error as error:
                if not is_about_the_input(error):
                    raise
                raise _StreamError(str(error)) from None

    def rows(self, sql: str, reader: duckdb.DuckDBPyConnection) -> list[Row]:
        """A small result."""
        with self.relation(sql, reader) as result:
            return result.fetchall()

    def commit(self, outcome: str) -> None:
        commit(outcome, self._connection.commit, self._connection.cancel)

    def _statement(self) -> Any:
        import adbc_driver_manager as adbc

        return adbc.AdbcStatement(self._connection)

    def interruptible(self, call: Callable[[], T]) -> T:
        """The driver blocks in C, where Python sees no Ctrl-C, so the call waits in another thread."""
        with ThreadPoolExecutor(1) as pool:
            waiting = pool.submit(call)
            try:
                return waiting.result()
            except KeyboardInterrupt:
                self._connection.cancel()
                raise
