"""Gives a year to times that are written without one, by counting New Years in the order of the rows."""

from collections.abc import Mapping

from umepi_db.core.errors import InputError
from umepi_db.core.spelling import settings
from umepi_db.runtime.workspace import Workspace
from umepi_db.sources.source import Remarks, SourceSummary


def write_years(
    work: Workspace, year: int, day_first: list[int], sources: Mapping[int, SourceSummary], remarks: Remarks
) -> None:
    """Put each row's year after its time in `cells`: the same text can stand for a time in several years."""
    if not work.create("row_years", "sources/values/years:of_rows", year=year, day_first=day_first):
        return
    first, last = work.row("sources/values/years:span")
    if first < 1 or last > 9999:
        raise InputError(
            f"From {settings(year=year)}, the rows run outside the years 1 to 9999. Are they in order of time?"
        )
    if first != last:
        remarks.notes.append(f"The rows cross New Year, so they were put in the years {first} to {last}.")
    if first < year:
        remarks.warnings.append(
            f"{settings(year=year)} is the year of the first row. Later rows seem older, and were put back as far as "
            f"{first}."
        )
    for source_id, row, days in work.rows("sources/values/years:first_doubt"):
        remarks.warnings.append(
            f"At {sources[source_id].place(row)} the time steps {days} days against the order of the rows. It was "
            "kept in the same year: only a step of over half a year is taken for New Year."
        )
    work.rows("sources/values/years:write")
    work.drop("row_years")
