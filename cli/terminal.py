"""Messages and progress on stderr. Whatever came from the user's data is shown as text, never obeyed."""

import contextlib
import os
import re
import sys
import time
from collections.abc import Callable, Iterator

# Control characters, line separators, and the marks that reorder text.
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069\ud800-\udfff]")
_REDRAW_SECONDS = 0.1


def printable(text: str) -> str:
    return _UNPRINTABLE.sub(lambda found: found[0].encode("unicode_escape").decode(), text)


def _can_redraw() -> bool:
    return sys.stderr.isatty() and os.environ.get("TERM") != "dumb"


def say(*lines: str) -> None:
    for line in lines:
        print(printable(line), file=sys.stderr)


def warn(message: str) -> None:
    _clear_status_line()
    say(f"Warning: {message}")


def log_statements() -> None:
    """From here on, show what the library logs."""
    import logging  # only --verbose pays for the import

    class ToTerminal(logging.Handler):
        def emit(self, record: logging.LogRecord) -> None:
            _clear_status_line()
            say(*record.getMessage().split("\n"))

    logger = logging.getLogger("umepi_db")
    logger.addHandler(ToTerminal())
    logger.setLevel(logging.DEBUG)


def _clear_status_line() -> None:
    if _can_redraw():
        print("\x1b[K", end="", file=sys.stderr, flush=True)


@contextlib.contextmanager
def status_line() -> Iterator[Callable[[str], None]]:
    """A function that redraws one line of progress. It does nothing unless stderr is a terminal."""
    on_terminal = _can_redraw()
    drawn_at = time.monotonic()

    def show(text: str) -> None:
        nonlocal drawn_at
        if on_terminal and time.monotonic() - drawn_at >= _REDRAW_SECONDS:
            drawn_at = time.monotonic()
            width = os.get_terminal_size(sys.stderr.fileno()).columns or 80
            print(f"\x1b[K{printable(text)[: width - 1]}\r", end="", file=sys.stderr, flush=True)

    try:
        yield show
    finally:
        _clear_status_line()
