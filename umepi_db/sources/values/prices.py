"""Checks the table of unit utilities against the events."""

from umepi_db.core.errors import InputError
from umepi_db.core.spelling import mention
from umepi_db.core.wording import counted, listed
from umepi_db.runtime.workspace import Workspace
from umepi_db.sources.source import SourceSummary

_MOST_LISTED = 20


def read_prices(work: Workspace, price_list: SourceSummary) -> None:
    """Fill the table `prices`."""
    work.create("prices", "sources/values/prices:prices")
    for row, problem, text in work.rows("sources/values/prices:first_bad"):
        if problem:
            raise InputError(f"{price_list.place(row)} {problem}. Correct it.")
        raise InputError(
            f"{price_list.place(row)}: the unit utility {text[:80]!r} is not a number of at most 19 digits, or not "
            "written like the others. Correct it."
        )
    for event, *rows in work.rows("sources/values/prices:first_conflict"):
        raise InputError(
            f"{price_list.label} gives {event!r} two unit utilities, in {price_list.row_noun}s {min(rows)} and "
            f"{max(rows)}. Keep one."
        )


def unpriced(work: Workspace, price_list: SourceSummary) -> InputError:
    events = [event[:60] for (event,) in work.rows("sources/values/prices:unpriced")]
    return InputError(
        f"{price_list.label} has no unit utility for {counted(len(events), 'event')}: {listed(events, _MOST_LISTED)}. "
        f"Add them to the {mention('utilities')} table; 0 is allowed."
    )
