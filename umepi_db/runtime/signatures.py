"""Looks at the first bytes of a file, to tell what it is."""

import contextlib
import os
from pathlib import Path

from umepi_db.runtime.turns import turn_at


def first_bytes(path: Path, count: int = 128) -> bytes:
    """Empty for anything but a regular file.

    On POSIX, closing any descriptor of a file drops every lock that the process holds on it, DuckDB's and SQLite's
    too. So a file that this process has open already is read through the descriptor that it has.
    """
    if not path.is_file():
        return b""
    wanted, descriptors = path.stat(), Path("/dev/fd")
    with turn_at(path, write=False):
        for entry in descriptors.iterdir() if descriptors.is_dir() else ():
            with contextlib.suppress(OSError):
                if os.path.samestat(os.fstat(int(entry.name)), wanted):
                    start = os.pread(int(entry.name), count, 0)
                    # Another thread may have closed the descriptor meanwhile, and another file may have its number.
                    if os.path.samestat(os.fstat(int(entry.name)), wanted):
                        return start
        with path.open("rb") as file:
            return file.read(count)


def is_duckdb(path: Path) -> bool:
    return first_bytes(path)[8:12] == b"DUCK"
