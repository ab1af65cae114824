"""Checks the table of unit utilities against the events."""

from umepi_db.core.errors import InputError
from umepi_db.core.wording import counted
from umepi_db.sources.intake import Intake

_MOST_LISTED = 20


def read_prices(price_list: Intake) -> None:
    """Fill the table `prices`."""
    work = price_list.work
    work.create("prices", "load/prices")
    for row, problem, text in work.rows("load/bad_price"):
        if problem:
            raise InputError(f"{price_list.place(row)} {problem}. Correct it.")
        raise InputError(
            f"{price_list.place(row)}: the unit utility {text[:80]!r} is not a number of at most 19 digits, or not "
            "written like the others. Correct it."
        )
    for event, *rows in work.rows("load/conflicting_price"):
        raise InputError(
            f"{price_list.label} gives {event!r} two unit utilities, in {price_list.row_noun}s {min(rows)} and "
            f"{max(rows)}. Keep one."
        )


def unpriced(price_list: Intake) -> InputError:
    events = [event for (event,) in price_list.work.rows("load/unpriced_events")]
    listed = ", ".join(repr(event[:60]) for event in events[:_MOST_LISTED])
    more = f" and {len(events) - _MOST_LISTED:,} more" if len(events) > _MOST_LISTED else ""
    return InputError(
        f"{price_list.label} has no unit utility for {counted(len(events), 'event')}: {listed}{more}. "
        "Add them to the --utilities table; 0 is allowed."
    )
