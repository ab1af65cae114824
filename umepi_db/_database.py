"""The entry point of the Python API. Each command of the CLI is a thin call of the method of its name."""

import os
from pathlib import Path
from typing import Self

import duckdb

from umepi_db._errors import InputError
from umepi_db._loading import Loading
from umepi_db._workspace import explained_failures, open_connection
from umepi_db.store.base import Store
from umepi_db.store.connection import ConnectionStore
from umepi_db.store.file import FileStore


class Database(Loading):
    """Datasets and runs in one DuckDB database. Get one from `connect`."""

    def __init__(self, database: str | os.PathLike[str] | duckdb.DuckDBPyConnection | None = None) -> None:
        self._owned: duckdb.DuckDBPyConnection | None = None
        self._open_store: Store | None
        if database is None or database == ":memory:":
            database = self._owned = open_connection(temp_directory="")
        if isinstance(database, duckdb.DuckDBPyConnection):
            with explained_failures():
                self._open_store = ConnectionStore(database)
        elif isinstance(database, str | os.PathLike):
            self._open_store = FileStore(Path(database))
        else:
            raise InputError(f"connect() takes a path or a DuckDB connection, not {type(database).__name__}.")

    @property
    def _store(self) -> Store:
        if self._open_store is None:
            raise InputError("This database has been closed.")
        return self._open_store

    def close(self) -> None:
        """Discard an in-memory database. A connection that the caller passed in stays open."""
        self._open_store = None
        if self._owned:
            self._owned.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()


def connect(database: str | os.PathLike[str] | duckdb.DuckDBPyConnection | None = None) -> Database:
    """Use a DuckDB file, an open DuckDB connection, or with no argument a new in-memory database."""
    return Database(database)
