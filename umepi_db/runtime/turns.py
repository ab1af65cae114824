"""Lets the threads of one process take turns at a database file, as locks make processes do.

Several threads may read a file at once, or one may write it. They are served in the order in which they asked, so a
stream of readers cannot starve a writer.
"""

import contextlib
import os
import threading
import time
from collections.abc import Hashable, Iterator
from pathlib import Path

from umepi_db.core.errors import LockedError
from umepi_db.runtime.read_locks import read_lock

PATIENCE_SECONDS = 10.0


class Turn:
    def __init__(self, queue: "_Queue", write: bool) -> None:
        self.queue, self.write, self.thread = queue, write, threading.get_ident()
        self.is_nested = any(other.thread == self.thread for other in queue.holding)
        """Whether its thread has a turn at this file already."""

    def clashes_with(self, others: "list[Turn]") -> bool:
        return any(self.write or other.write for other in others)

    def keep_other_processes_from_writing(self, path: Path) -> None:
        """The lock stays until the last of the threads that now read the file has left."""
        with _CHANGED:
            if not self.queue.lock:
                self.queue.lock = contextlib.ExitStack()
                self.queue.lock.enter_context(read_lock(path))


class _Queue:
    def __init__(self) -> None:
        self.holding: list[Turn] = []
        self.waiting: list[Turn] = []
        self.moved_at = 0.0
        self.lock: contextlib.ExitStack | None = None


_CHANGED = threading.Condition()
_QUEUES: dict[Hashable, _Queue] = {}


@contextlib.contextmanager
def turn_at(path: Path, *, write: bool) -> Iterator[Turn]:
    """Waits for as long as the queue keeps moving. A thread that has a turn already never waits for a second."""
    key, turn = _identity(path), None
    try:
        with _CHANGED:
            turn = Turn(_QUEUES.setdefault(key, _Queue()), write)
            _wait(turn, path)
        yield turn
    finally:
        with _CHANGED:
            if turn:
                _leave(turn)
                if not (turn.queue.holding or turn.queue.waiting):
                    del _QUEUES[key]


def _identity(path: Path) -> Hashable:
    """The same for every name of one file."""
    try:
        status = path.stat()
    except OSError:
        return os.path.realpath(path)
    return status.st_dev, status.st_ino


def _wait(turn: Turn, path: Path) -> None:
    queue, asked_at = turn.queue, time.monotonic()
    queue.waiting.append(turn)
    while not turn.is_nested and turn.clashes_with(queue.holding + queue.waiting[: queue.waiting.index(turn)]):
        left = max(asked_at, queue.moved_at) + PATIENCE_SECONDS - time.monotonic()
        # A reader that is held up only by a waiting writer goes on when that writer gives up.
        if left <= 0 and turn.clashes_with(queue.holding):
            raise LockedError(
                f"{path} is still locked after {PATIENCE_SECONDS:.0f} s, by another thread of this program that is "
                "using it or waiting for it. Try again when that thread has finished."
            )
        # The wait is short, because on Windows it cannot be interrupted.
        _CHANGED.wait(0.1)
    queue.holding.append(turn)
    queue.waiting.remove(turn)


def _leave(turn: Turn) -> None:
    queue = turn.queue
    if turn in queue.waiting:
        queue.waiting.remove(turn)
    if turn in queue.holding:
        queue.holding.remove(turn)
        queue.moved_at = time.monotonic()
    if queue.lock and not queue.holding:
        queue.lock.close()
        queue.lock = None
    _CHANGED.notify_all()
