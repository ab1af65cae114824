"""Makes Ctrl-C prompt, and says what was stored before it.

Python sees Ctrl-C only when DuckDB returns, and one step of a statement can take minutes. So a thread watches for it
too, and ends the process if the command does not.
"""

import atexit
import contextlib
import os
import select
import signal
import socket
import sys
import threading
import time
from collections.abc import Iterator

from umepi_db.core.interrupts import interrupt_all
from umepi_db.core.journal import Journal, keeping_a_journal

from .terminal import clear_status_line, say

_EXIT_CODE = 130
# Leaving without cleaning up is safe: the store survives a kill, and the next command sweeps the scratch files.
_CLEAN_UP_SECONDS = 1.2
_LAST_WORDS_SECONDS = 0.3


@contextlib.contextmanager
def stopping_on_ctrl_c() -> Iterator[None]:
    if signal.getsignal(signal.SIGINT) == signal.SIG_IGN:  # A shell starts its background jobs like this.
        yield
        return
    with keeping_a_journal() as journal:
        ctrl_c = _CtrlC(journal)
        try:
            ctrl_c.listen()
            yield
        finally:
            ctrl_c.has_work_to_stop = False
            # A library may have turned the KeyboardInterrupt into an error of its own, or have swallowed it.
            if ctrl_c.was_pressed:
                ctrl_c.say_what_was_stored()
                sys.exit(_EXIT_CODE)


class _CtrlC:
    def __init__(self, journal: Journal) -> None:
        self.was_pressed = False
        self.has_work_to_stop = True
        self._journal = journal
        self._has_spoken = False
        self._signals, self._wakeup = socket.socketpair()

    def listen(self) -> None:
        self._wakeup.setblocking(False)
        signal.signal(signal.SIGINT, self._raise)
        signal.set_wakeup_fd(self._wakeup.detach())
        # As Python shuts down, Ctrl-C would kill it without a word, although the command has done its work.
        atexit.register(signal.signal, signal.SIGINT, signal.SIG_IGN)
        threading.Thread(target=self._watch, daemon=True).start()

    def say_what_was_stored(self) -> None:
        with self._journal.lock:
            if not self._has_spoken:
                self._has_spoken = True
                with contextlib.suppress(OSError):  # Ctrl-C may have ended the reader of a pipe too.
                    clear_status_line()
                    say(" ".join(["Interrupted.", *(self._journal.sentences() or ["Nothing was stored."])]))

    def _raise(self, *signal_and_frame: object) -> None:
        self.was_pressed = True
        if self.has_work_to_stop:
            raise KeyboardInterrupt

    def _watch(self) -> None:
        while not self._hears_ctrl_c(None):
            pass
        self.was_pressed = True
        with self._journal.lock:
            if not self._journal.is_committing:
                interrupt_all()
        time.sleep(_CLEAN_UP_SECONDS)
        self._wait_for_the_commit()
        # Writing can block, if nobody reads the other end of a pipe.
        threading.Timer(_LAST_WORDS_SECONDS, os._exit, [_EXIT_CODE]).start()
        with self._journal.lock:
            self.say_what_was_stored()
            os._exit(_EXIT_CODE)

    def _wait_for_the_commit(self) -> None:
        if self._journal.is_committing:
            with contextlib.suppress(OSError):
                clear_status_line()
                say("Waiting for a commit to finish. To leave without knowing whether it did, press Ctrl-C again.")
        while self._journal.is_committing and not self._hears_ctrl_c(0.05):
            pass

    def _hears_ctrl_c(self, seconds: float | None) -> bool:
        is_ready, _, _ = select.select([self._signals], [], [], seconds)
        return bool(is_ready) and self._signals.recv(1) == bytes([signal.SIGINT])
