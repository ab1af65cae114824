"""Scratch folders that go away even when their process is killed: the next process sweeps them up."""

import contextlib
import os
import shutil
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

from umepi_db.core.errors import ResourceError

_PREFIX = ".umepi-db-scratch-"
_OWNER = "owner.lock"
# A folder has no owner file for an instant after it is made.
_GRACE_SECONDS = 60

if sys.platform == "win32":
    import msvcrt

    def _lock(descriptor: int) -> None:
        msvcrt.locking(descriptor, msvcrt.LK_NBLCK, 1)
else:
    import fcntl

    def _lock(descriptor: int) -> None:
        fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)


@contextlib.contextmanager
def scratch_folder(parent: Path | None = None) -> Iterator[Path]:
    """A private folder in `parent`, by default the system's temporary folder."""
    parent = parent or Path(tempfile.gettempdir())
    sweep(parent)
    try:
        folder = Path(tempfile.mkdtemp(prefix=_PREFIX, dir=parent))
    except OSError as error:
        raise ResourceError(f"Cannot write in {parent}: {error.strerror}.") from error
    try:
        # Locked before it gets its name, so that no sweep ever sees it unlocked.
        claim = folder / ("claim" if os.name == "posix" else _OWNER)
        with claim.open("wb") as owner:
            with contextlib.suppress(OSError):  # a file system without locks: sweeps fail to lock it too
                _lock(owner.fileno())
            if claim.name != _OWNER:
                claim.rename(folder / _OWNER)
            yield folder
    finally:
        shutil.rmtree(folder, ignore_errors=True)


def is_scratch(folder: Path) -> bool:
    return folder.name.startswith(_PREFIX)


def sweep(parent: Path) -> None:
    """Remove the scratch folders in `parent` whose process has died."""
    for folder in parent.glob(_PREFIX + "*"):
        with contextlib.suppress(OSError):
            if _is_abandoned(folder):
                shutil.rmtree(folder, ignore_errors=True)


def _is_abandoned(folder: Path) -> bool:
    try:
        with (folder / _OWNER).open("r+b") as owner:
            _lock(owner.fileno())
    except FileNotFoundError:
        return time.time() - folder.stat().st_mtime > _GRACE_SECONDS
    return True
