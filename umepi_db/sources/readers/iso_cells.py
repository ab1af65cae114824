"""Mends the times of a workbook that were written as ISO text with the noise of a float, as in 09:04:59.999999999996.

The library that reads workbooks cuts them off at the microsecond. Only the file's own text tells such a time from one
that really is 09:04:59.999999.
"""

import contextlib
import functools
import re
import zipfile
from datetime import datetime, timedelta
from pathlib import Path

from umepi_db.sources.readers.stray_cells import ARCHIVE_ERRORS, pieces

_HAS_MICROSECONDS = re.compile(r"(\d\d):(\d\d):(\d\d\.\d{3}(?!000)\d{3})")
# Just under a whole millisecond, or very close under a whole microsecond. An ods file writes PT09H04M59.9S.
_NOISY = re.compile(rb"""(?:v>|-value=["'])[-\dPT]*?(\d\d)[:H](\d\d)[:M](\d\d\.\d{3}(?:999(?=[5-9])|\d{3}(?=999)))""")
_MICROSECOND = timedelta(microseconds=1)


class IsoCells:
    def __init__(self, path: Path) -> None:
        self._path = path

    def mended(self, text: str) -> str:
        """The text of a cell, a microsecond later if it was cut off just before that."""
        if "." in text and (clock := _HAS_MICROSECONDS.search(text)) and clock.groups() in self._noisy:
            with contextlib.suppress(ValueError, OverflowError):
                if clock.start():
                    return str(datetime.fromisoformat(text) + _MICROSECOND)
                # On the last day there is, a time of day overflows and stays, where it would wrap to midnight.
                return str((datetime.fromisoformat(f"9999-12-31 {text}") + _MICROSECOND).timetz())
        return text

    @functools.cached_property
    def _noisy(self) -> set[tuple[str, ...]]:
        """Searched for only once a cell has microseconds, which those of an ordinary workbook never have."""
        found: set[tuple[bytes, ...]] = set()
        with contextlib.suppress(*ARCHIVE_ERRORS), zipfile.ZipFile(self._path) as archive:
            for name in archive.namelist():
                if name.lower().endswith(".xml"):
                    with archive.open(name) as xml:
                        found.update(*map(_NOISY.findall, pieces(xml)))
        return {tuple(map(bytes.decode, clock)) for clock in found}
