"""Warns of times that can be read, but are unlikely to be true."""

from umepi_db.core.spelling import command, mention
from umepi_db.core.wording import counted
from umepi_db.runtime.workspace import Workspace
from umepi_db.sources.preview import time_text
from umepi_db.sources.source import Remarks

# The period is cut into this many parts. Strays are the first or last rows, up to this share of all, if they lie this
# many times further from the others than those lie from each other.
_PARTS, _STRAY_SHARE, _FAR = 100, 0.01, 5
_LEAST_ROWS = 10


def check_for_strays(work: Workspace, first: int, last: int, unit: str | None, remarks: Remarks) -> None:
    """Reads `coded`. One row dated 2099 makes every other row look long past."""
    parts = work.records("sources/values/stray_times:parts", first=first, width=(last - first) // _PARTS + 1)
    rows = sum(part["rows"] for part in parts)
    if rows < _LEAST_ROWS:
        return
    most, before, usual = max(1, _STRAY_SHARE * rows), 0, []
    for part in parts:
        if before + part["rows"] > most and rows - before > most:
            usual.append(part)
        before += part["rows"]
    start, end = usual[0]["first"], usual[-1]["last"]
    reach = _FAR * (end - start + 1)
    if strays := [part for part in parts if not start - reach <= part["first"] <= end + reach]:
        shown = [time_text(part["stamp"] or part["first"], unit) for part in (strays[-1], usual[0])]
        remarks.warnings.append(
            f"The time of {counted(sum(part['rows'] for part in strays), 'row')}, such as {shown[0]}, lies far from "
            f"all others, which start at {shown[1]}. Searches take the whole period for observed, and "
            f"{command('next')} takes its end for today. If such rows are mistakes, correct them or leave them out "
            f"with {mention('query')}."
        )


def check_for_rounding(work: Workspace, remarks: Remarks) -> None:
    """Reads `time_readings`. A spreadsheet saves 1710407101000 as 1.71041E+12."""
    for (example,) in work.rows("sources/values/stray_times:rounded"):
        remarks.warnings.append(
            f"Times such as {example} seem to have been rounded to six digits, as a spreadsheet does when it saves "
            "long numbers. Events that were hours apart may now share a time. Load the file as it was exported."
        )
