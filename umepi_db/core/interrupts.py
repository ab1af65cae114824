"""The work that is under way, for the command line to stop on Ctrl-C."""

import contextlib
from collections.abc import Callable, Iterator

_UNDER_WAY: list[Callable[[], object]] = []


@contextlib.contextmanager
def interruptible(interrupt: Callable[[], object]) -> Iterator[None]:
    _UNDER_WAY.append(interrupt)
    try:
        yield
    finally:
        _UNDER_WAY.remove(interrupt)


def interrupt_all() -> None:
    for interrupt in list(_UNDER_WAY):
        interrupt()
