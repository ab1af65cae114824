"""Messages and progress on stderr. Whatever came from the user's data is shown as text, never obeyed."""

import contextlib
import os
import re
import sys
import threading
import time
from collections.abc import Callable, Iterator

from umepi_db.core.spelling import for_command_line

# Control characters, line separators, and the marks that reorder text.
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069\ud800-\udfff]")
_REDRAW_SECONDS = 0.1


def printable(text: str) -> str:
    return _UNPRINTABLE.sub(lambda found: found[0].encode("unicode_escape").decode(), text)


def _can_redraw() -> bool:
    return sys.stderr.isatty() and os.environ.get("TERM") != "dumb"


def say(*lines: str) -> None:
    for line in lines:
        # In one piece, since another thread may be drawing a status line.
        sys.stderr.write(printable(for_command_line(line)) + "\n")


def warn(message: str) -> None:
    clear_status_line()
    say(f"Warning: {message}")


def log_statements() -> None:
    """From here on, show what the library logs."""
    import logging  # --help does not pay for the import

    class ToTerminal(logging.Handler):
        def emit(self, record: logging.LogRecord) -> None:
            clear_status_line()
            say(*record.getMessage().split("\n"))

    logger = logging.getLogger("umepi_db")
    logger.addHandler(ToTerminal())
    logger.setLevel(logging.DEBUG)


def clear_status_line() -> None:
    if _can_redraw():
        print("\x1b[K", end="", file=sys.stderr, flush=True)


@contextlib.contextmanager
def status_line() -> Iterator[Callable[[str], None]]:
    """A function that sets one line of progress. It does nothing unless stderr is a terminal.

    The line ends with the time so far, which keeps moving during a long statement too.
    """
    if not _can_redraw():
        yield lambda text: None
        return
    started, latest, finished = time.monotonic(), [""], threading.Event()

    def redraw() -> None:
        while not finished.wait(_REDRAW_SECONDS):
            if text := printable(latest[0]):
                width = os.get_terminal_size(sys.stderr.fileno()).columns or 80
                line = f"{text} ({time.monotonic() - started:.0f} s)"
                sys.stderr.write(f"\x1b[K{line[: width - 1]}\r")
                sys.stderr.flush()

    def show(text: str) -> None:
        latest[0] = text

    drawer = threading.Thread(target=redraw, daemon=True)
    drawer.start()
    try:
        yield show
    finally:
        finished.set()
        drawer.join()
        clear_status_line()
