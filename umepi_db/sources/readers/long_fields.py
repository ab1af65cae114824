"""Lets the csv module read long fields. Its limit belongs to the whole process, so the last thread puts it back."""

import contextlib
import csv
import threading
from collections.abc import Iterator

from umepi_db.sources.files.decode import LONGEST_LINE

_LOCK = threading.Lock()
# Each reader adds the limit that it found, so the first is the caller's own, and is the last to be taken off.
_EARLIER_LIMITS: list[int] = []


@contextlib.contextmanager
def long_fields() -> Iterator[None]:
    with _LOCK:
        _EARLIER_LIMITS.append(csv.field_size_limit(LONGEST_LINE))
    try:
        yield
    finally:
        with _LOCK:
            csv.field_size_limit(_EARLIER_LIMITS.pop())
