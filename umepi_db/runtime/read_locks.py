"""A read lock on a file that outlasts the process's other descriptors of it.

DuckDB's own lock belongs to the whole process. On POSIX it is dropped as soon as one of several threads closes the
file, and another process could then write what the others are still reading. This lock belongs to one descriptor.
"""

import contextlib
import os
import struct
import sys
from collections.abc import Iterator
from pathlib import Path

if sys.platform == "win32":

    def _set_lock(descriptor: int, *, locked: bool) -> None:
        """Windows keeps a lock for each handle anyway."""

else:
    import fcntl

    def _set_lock(descriptor: int, *, locked: bool) -> None:
        # On a file system without locks, DuckDB has none to lose either.
        with contextlib.suppress(OSError):
            if sys.platform == "linux":
                whole_file = struct.pack("hhqqi4x", fcntl.F_RDLCK if locked else fcntl.F_UNLCK, os.SEEK_SET, 0, 0, 0)
                fcntl.fcntl(descriptor, fcntl.F_OFD_SETLK, whole_file)
            else:  # On macOS and the BSDs, this kind of lock and DuckDB's see each other.
                fcntl.flock(descriptor, fcntl.LOCK_SH | fcntl.LOCK_NB if locked else fcntl.LOCK_UN)


@contextlib.contextmanager
def read_lock(path: Path) -> Iterator[None]:
    with path.open("rb") as file:
        _set_lock(file.fileno(), locked=True)
        try:
            yield
        finally:
            # Closing is not enough, because a process that was forked meanwhile shares the descriptor.
            _set_lock(file.fileno(), locked=False)
