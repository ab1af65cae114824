"""Scratch folders that go away even when their process is killed: the next process sweeps them up."""

import contextlib
import os
import re
import shutil
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

from umepi_db.core.errors import InputError, ResourceError
from umepi_db.runtime.compression import compressed
from umepi_db.runtime.signatures import is_duckdb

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


def check_output(target: Path) -> None:
    if not target.exists() and re.match(r"(?s)(?![A-Za-z]:[\\/])[^:]*:.*@|postgres(ql)?:/", str(target)):
        raise InputError(
            "--output takes a file, and this looks like the address of a database. For that, use `export`."
        )
    if target.is_dir() or not target.parent.is_dir():
        problem = "it is a folder" if target.is_dir() else f"there is no folder {target.parent}"
        raise InputError(f"Cannot write {target}: {problem}.")
    with contextlib.suppress(OSError):
        if is_duckdb(target):
            raise InputError(f"{target} is a DuckDB database, so --output will not overwrite it.")


@contextlib.contextmanager
def replacing(target: Path) -> Iterator[Path]:
    """A path to write to, which takes the place of `target` only once it is whole, compressed if its name says so."""
    check_output(target)
    # A pipe or a device must be written to, not replaced. So must /dev/stdout, even if it leads to a file.
    if target.exists() and (not target.is_file() or target.parent in (Path("/dev"), Path("/dev/fd"))):
        with scratch_folder() as folder:
            yield folder / "draft"
            with compressed(folder / "draft", target).open("rb") as draft, target.open("ab") as sink:
                shutil.copyfileobj(draft, sink)
        return
    place = target.resolve()
    with scratch_folder(place.parent) as folder:
        yield folder / "draft"
        compressed(folder / "draft", target).replace(place)
