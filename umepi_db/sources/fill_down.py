"""Exports of orders often write the time and the customer only on the first line of each order."""

from collections.abc import Mapping

from umepi_db.core.spelling import settings
from umepi_db.core.wording import counted
from umepi_db.runtime.workspace import Workspace
from umepi_db.sources.source import Remarks


def fill_down(work: Workspace, remarks: Remarks) -> None:
    """Complete the rows of `cells` that have no time from the rows above them."""
    (filled,) = work.row("sources/fill_down:fill")
    if filled:
        remarks.notes.append(f"{counted(filled, 'row')} with no time continued the row above.")
    else:
        remarks.notes.append("There are no rows to fill down.")


def advise_filling_down(work: Workspace, set_aside: Mapping[str, int], remarks: Remarks) -> None:
    if set_aside.keys() & {"empty time", "empty sequence"} and (rows := work.row("sources/fill_down:candidates")[0]):
        remarks.warnings.append(
            f"There is an event but no time in {counted(rows, 'row')}. If such a row continues the row above, as the "
            f"further lines of an order do, load with {settings(fill_down=True)}."
        )
