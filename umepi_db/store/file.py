"""A store in a DuckDB file, which is opened only for as long as each read or write takes."""

import contextlib
import os
import re
import time
from collections.abc import Iterator
from pathlib import Path

import duckdb

from umepi_db.core.errors import InputError, LockedError, ResourceError
from umepi_db.runtime.failures import first_line
from umepi_db.runtime.scratch import scratch_folder, sweep
from umepi_db.runtime.signatures import is_duckdb
from umepi_db.runtime.templates import identifier, literal
from umepi_db.runtime.workspace import Workspace
from umepi_db.store.base import Session, Store
from umepi_db.store.connection import ConnectionStore

# The oldest storage format that every DuckDB 1.x client opens.
STORAGE_VERSION = "v1.0.0"
_CATALOG = "store"
_RESERVED_CATALOGS = ("", "main", "memory", "system", "temp", "umepi")
_LOCK_WAIT_SECONDS = 10.0


class FileStore(Store):
    def __init__(self, path: Path) -> None:
        self.path = path.expanduser().absolute()
        self.label = str(path)
        self._stem = self.path.name.lstrip(".").split(".")[0]

    def exists(self) -> bool:
        return self.path.exists()

    def is_named_umepi(self) -> bool:
        return self._stem.lower() == "umepi"

    def check_writable(self) -> None:
        if not self.path.parent.is_dir():
            raise InputError(f"Cannot create {self.label}: there is no folder {self.path.parent}. Check --db.")
        if self.exists():
            self._check_is_duckdb()
        # The mode is checked too, because root may write to a file that its owner marked read-only.
        if self.exists() and not (os.access(self.path, os.W_OK) and self.path.stat().st_mode & 0o222):
            raise ResourceError(f"{self.label} is read-only. Make it writable, or copy it and point --db at the copy.")
        if not os.access(self.path.parent, os.W_OK):
            raise ResourceError(f"The folder of {self.label} is read-only, and DuckDB writes its log there.")

    @contextlib.contextmanager
    def opened(self, work: Workspace, *, write: bool, as_client: bool = False) -> Iterator[Session]:
        if write:
            self.check_writable()
            sweep(self.path.parent)
            if not self.exists():
                create_database(work, self.path)
        elif not self.exists():
            raise InputError(f"There is no database at {self.label}. Run `umepi-db load` first, or check --db.")
        else:
            self._check_is_duckdb()
        catalog = self._stem if as_client and self._stem.lower() not in _RESERVED_CATALOGS else _CATALOG
        shared = self._attach(work, catalog, write)
        if shared:
            with shared, ConnectionStore(shared).opened(work, write=write, as_client=as_client) as session:
                yield session
            return
        try:
            if write:  # a large commit then goes straight to the file, and not to the log first
                work.connection.execute("SET checkpoint_threshold = '1MB'")
            yield Session(work.connection, work, catalog)
        finally:
            # What is committed is in the write-ahead log, even if the checkpoint on detaching finds no room.
            with contextlib.suppress(duckdb.Error):
                work.connection.execute(f"USE memory.main; DETACH {identifier(catalog)}")

    def _check_is_duckdb(self) -> None:
        if not is_duckdb(self.path):
            raise InputError(f"{self.label} is not a DuckDB database. Point --db at one, or at a new path.")

    def _attach(self, work: Workspace, catalog: str, write: bool) -> duckdb.DuckDBPyConnection | None:
        """Attach the file to the workspace; or, if this process has it open already, join that connection."""
        attach = f"ATTACH {literal(str(self.path))} AS {identifier(catalog)} (TYPE duckdb, READ_ONLY {not write})"
        deadline = time.monotonic() + _LOCK_WAIT_SECONDS
        while True:
            try:
                work.connection.execute(attach)
                return None
            except duckdb.Error as error:
                if "Unique file handle conflict" in str(error):
                    holder = "another connection of this process; pass that connection to umepi_db.connect()"
                    for read_only in (False, True):
                        with contextlib.suppress(duckdb.Error):
                            return duckdb.connect(self.path, read_only=read_only)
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


def lock_holder(error: duckdb.Error) -> str:
    named = re.search(r"(?:held in|already open in)\s+(.*?\(PID \d+\))", str(error), re.DOTALL)
    return named[1] if named else "another process"


def create_database(work: Workspace, path: Path) -> None:
    """Built aside and linked into place, because a DuckDB file killed in its first moments never opens again."""
    with scratch_folder(path.parent) as folder:
        draft = folder / "new.duckdb"
        work.connection.execute(
            f"ATTACH {literal(str(draft))} AS new_database (STORAGE_VERSION {literal(STORAGE_VERSION)});"
            "DETACH new_database"
        )
        try:
            os.link(draft, path.resolve())
        except FileExistsError:
            pass  # another process was first
        except OSError:  # a file system without hard links
            if not path.exists():
                draft.rename(path)
