"""A store behind a connection that is already open."""

import contextlib
import threading
from collections.abc import Iterator

import duckdb

from umepi_db.core.errors import ResourceError
from umepi_db.runtime.executor import set_if_known
from umepi_db.runtime.statements import run_statement
from umepi_db.runtime.templates import render
from umepi_db.runtime.workspace import Workspace
from umepi_db.store.base import Session, Store

# DuckDB aborts one of two transactions that take an id at the same time, so writers in a process take turns.
_WRITER = threading.RLock()
# What our statements rely on. The caller's database may have other defaults.
_OWN_SETTINGS = {
    "default_order": "ASC",
    "default_null_order": "NULLS_LAST",
    "default_collation": "",
    "integer_division": False,
    "TimeZone": "UTC",
    "Calendar": "gregorian",
}


class ConnectionStore(Store):
    """Works on a cursor of its own, which shares neither temporary objects nor a transaction with the caller."""

    def __init__(self, connection: duckdb.DuckDBPyConnection) -> None:
        self.connection = connection
        ((self._catalog, self._read_only),) = run_statement(
            connection, "store/catalog:current", render("store/catalog:current")
        )
        self.label = f"The database {self._catalog!r}"

    def exists(self) -> bool:
        return True

    def is_named_umepi(self) -> bool:
        return bool(self._catalog.lower() == "umepi")

    def check_writable(self) -> None:
        if self._read_only:
            raise ResourceError(f"{self.label} is open read-only, so nothing can be stored in it.")

    @contextlib.contextmanager
    def opened(
        self, work: Workspace, *, write: bool, as_client: bool = False, aliased: bool = False
    ) -> Iterator[Session]:
        if write:
            self.check_writable()
        with _WRITER if write else contextlib.nullcontext(), self.connection.cursor() as cursor:
            set_if_known(cursor, "SESSION", enable_progress_bar=False, preserve_insertion_order=True)
            if not as_client:
                set_if_known(cursor, "SESSION", **_OWN_SETTINGS)
            yield Session(cursor, work, self._catalog)
