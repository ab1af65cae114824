"""A store in a DuckDB file, which is opened only for as long as each read or write takes."""

import contextlib
import os
import re
import time
from collections.abc import Iterator
from pathlib import Path

import duckdb

from umepi_db.core.errors import InputError, LockedError, ResourceError
from umepi_db.core.spelling import DB, command
from umepi_db.runtime.failures import first_line
from umepi_db.runtime.scratch import scratch_folder, sweep
from umepi_db.runtime.signatures import is_duckdb
from umepi_db.runtime.statements import run_statement
from umepi_db.runtime.templates import identifier, literal
from umepi_db.runtime.turns import PATIENCE_SECONDS, Turn, turn_at
from umepi_db.runtime.workspace import Workspace
from umepi_db.store.base import Session, Store
from umepi_db.store.connection import ConnectionStore

# The oldest storage format that every DuckDB 1.x client opens.
STORAGE_VERSION = "v1.0.0"
_ALIAS = "store"
_LOCK_WAIT_SECONDS = PATIENCE_SECONDS


class FileStore(Store):
    def __init__(self, path: Path) -> None:
        self.path = path.expanduser().absolute()
        self.label = str(path)
        if "\\" in self.path.as_posix():  # it would open another file
            raise InputError(f"DuckDB takes the backslash in {self.path} for a slash. Choose a path without one.")
        self._catalog = catalog_name(self.path)

    def exists(self) -> bool:
        return self.path.exists()

    def is_named_umepi(self) -> bool:
        return self._catalog.lower() == "umepi"

    def check_writable(self) -> None:
        if not self.path.parent.is_dir():
            raise InputError(f"Cannot create {self.label}: there is no folder {self.path.parent}. Check {DB}.")
        if self.exists():
            self._check_is_duckdb()
        # The mode is checked too, because root may write to a file that its owner marked read-only.
        if self.exists() and not (os.access(self.path, os.W_OK) and self.path.stat().st_mode & 0o222):
            raise ResourceError(f"{self.label} is read-only. Make it writable, or copy it and point {DB} at the copy.")
        if not os.access(self.path.parent, os.W_OK):
            raise ResourceError(f"The folder of {self.label} is read-only, and DuckDB writes its log there.")

    @contextlib.contextmanager
    def opened(
        self, work: Workspace, *, write: bool, as_client: bool = False, aliased: bool = False
    ) -> Iterator[Session]:
        if write:
            self.check_writable()
            sweep(self.path.parent)
            if not self.exists():
                create_database(work, self.path)
        elif not self.exists():
            raise InputError(f"There is no database at {self.label}. Run {command('load')} first, or check {DB}.")
        else:
            self._check_is_duckdb()
        catalog = _ALIAS if aliased and self.is_named_umepi() else self._catalog
        with contextlib.ExitStack() as afterwards, self._attached(work, catalog, write, as_client) as session:
            if write and session.is_private and catalog != self._catalog:
                afterwards.callback(self._forget_alias, work)
            yield session

    def _forget_alias(self, work: Workspace) -> None:
        # The write itself is done, and the next one would mend the file too.
        with (
            contextlib.suppress(duckdb.Error, ResourceError),
            self._attached(work, self._catalog, write=True, as_client=False) as session,
        ):
            session.rows("store/catalog:rewrite", catalog=identifier(session.catalog))

    @contextlib.contextmanager
    def _attached(self, work: Workspace, catalog: str, write: bool, as_client: bool) -> Iterator[Session]:
        with contextlib.ExitStack() as queue, _host(work, catalog) as host:
            turn = queue.enter_context(turn_at(self.path, write=write))
            if shared := self._attach(host, catalog, turn):
                queue.close()  # Within one DuckDB, readers and a writer are not in each other's way.
                with shared, ConnectionStore(shared).opened(work, write=write, as_client=as_client) as session:
                    yield session
                return
            session = Session(host, work, catalog, is_private=True)
            home, _ = session.row("store/catalog:current")
            try:
                if write:  # a large commit then goes straight to the file, and not to the log first
                    session.tune(checkpoint_threshold="1MB")
                else:
                    turn.keep_other_processes_from_writing(self.path)
                yield session
            finally:
                # What is committed is in the write-ahead log, even if the checkpoint on detaching finds no room.
                with contextlib.suppress(duckdb.Error):
                    session.execute("detach", f"USE {identifier(home, 'main')}; DETACH {identifier(catalog)}")

    def _check_is_duckdb(self) -> None:
        # Windows lets nobody open a file that another process has locked. Attaching it will wait for that.
        with contextlib.suppress(PermissionError):
            if not is_duckdb(self.path):
                raise InputError(f"{self.label} is not a DuckDB database. Point {DB} at one, or at a new path.")

    def _attach(self, host: duckdb.DuckDBPyConnection, catalog: str, turn: Turn) -> duckdb.DuckDBPyConnection | None:
        """Attach the file; or, if this process has it open already, join that connection."""
        attach = f"ATTACH {literal(str(self.path))} AS {identifier(catalog)} (TYPE duckdb, READ_ONLY {not turn.write})"
        deadline = time.monotonic() + _LOCK_WAIT_SECONDS
        while True:
            try:
                run_statement(host, "attach", attach)
                return None
            except duckdb.Error as error:
                if "Unique file handle conflict" in str(error):
                    if shared := self._join(turn):
                        return shared
                    holder = "another connection of this process; pass that connection to umepi_db.connect()"
                elif re.search("Could not set lock|used by another process", str(error)):
                    holder = lock_holder(error)
                elif isinstance(error, duckdb.OutOfMemoryException):
                    raise
                else:
                    raise ResourceError(f"Cannot open {self.label}: {first_line(error)}") from error
                if time.monotonic() > deadline:
                    raise LockedError(
                        f"{self.label} is still locked after {_LOCK_WAIT_SECONDS:.0f} s, by {holder}. Close it there."
                    ) from error
            time.sleep(0.05)

    def _join(self, turn: Turn) -> duckdb.DuckDBPyConnection | None:
        """A connection to the DuckDB in which the caller has the file open, or None if that is worth waiting for."""
        with contextlib.suppress(duckdb.Error):
            return duckdb.connect(self.path)
        if turn.is_nested:
            raise ResourceError(
                f"{self.label} is held by a call that this thread has not finished. Make this call after that one has "
                "returned, and not from its callback."
            )
        try:
            shared = duckdb.connect(self.path, read_only=True)
        except duckdb.Error:
            return None
        if not turn.write:
            return shared
        shared.close()
        raise ResourceError(
            f"{self.label} is open read-only in another connection of this program, so nothing can be stored in it. "
            "Close that connection first."
        )


def catalog_name(path: Path) -> str:
    """The name that a DuckDB client gives this file, and the only one that it is safe to write it under.

    DuckDB saves the name with each index, and 1.0 and 1.1 cannot open a file that holds another. Views may use it too.
    """
    stem = path.name.lstrip(".").split(".")[0] or path.name
    return f"{stem}_db" if stem.lower() in ("main", "system", "temp") else stem


@contextlib.contextmanager
def _host(work: Workspace, catalog: str) -> Iterator[duckdb.DuckDBPyConnection]:
    """A DuckDB in which this name is free: the workspace, unless it has a database called so already."""
    if not work.rows("store/catalog:is_attached", catalog=catalog):
        yield work.connection
        return
    with work.another_duckdb() as connection:
        work.on(connection).rows("store/catalog:leave_memory", home=identifier(f"{catalog}_host"))
        yield connection


def lock_holder(error: duckdb.Error) -> str:
    named = re.search(r"(?:held in|already open in)\s+(.*?\(PID \d+\))", str(error), re.DOTALL)
    return named[1] if named else "another process"


def create_database(work: Workspace, path: Path) -> None:
    """Built aside and linked into place, because a DuckDB file killed in its first moments never opens again."""
    with turn_at(path, write=True), scratch_folder(path.parent) as folder:
        draft, name = folder / "new.duckdb", identifier("new.database")  # no file's catalog has a dot
        work.execute(
            "create database",
            f"ATTACH {literal(str(draft))} AS {name} (STORAGE_VERSION {literal(STORAGE_VERSION)});DETACH {name}",
        )
        try:
            os.link(draft, path.resolve())
        except FileExistsError:
            pass  # another process or thread was first
        except OSError:  # a file system without hard links
            if not path.exists():
                draft.rename(path)
