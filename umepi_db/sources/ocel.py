"""Recognises object-centric event logs (OCEL), in each format that they come in, in order to refuse them."""

from collections.abc import Collection

from umepi_db.core.errors import InputError
from umepi_db.core.spelling import mention

XML_TAGS = ("events", "objects", "event-types", "object-types")
"""What OCEL has directly inside <log>, and XES has not."""


def refusal(label: str, otherwise: str = "") -> InputError:
    return InputError(
        f"{label} is an object-centric log (OCEL). An event there belongs to several objects, such as an order and "
        "its items, and not to one sequence. Choose one type of object as the case, flatten the log to XES or CSV on "
        f"it (for example with pm4py.ocel_flattening), and load that.{otherwise}"
    )


def check_document(label: str, keys: Collection[str]) -> None:
    """`keys` are those of a JSON file's outermost object."""
    if "ocel:events" in keys or ({"events", "objects"} <= set(keys) and {"objectTypes", "eventTypes"} & set(keys)):
        raise refusal(label)


def check_tables(label: str, names: Collection[str]) -> None:
    if {"event_object", "event_map_type", "object_map_type"} <= set(names):
        raise refusal(label, f" Or join a table of events to event_object with {mention('query')}.")


def check_columns(label: str, names: Collection[str]) -> None:
    """For a table whose sequence was not named. One that has been flattened has a column for the case."""
    if "case:concept:name" not in names and any(name.startswith(("ocel:type:", "ocel:omap")) for name in names):
        raise refusal(label, f" If a column has just one object in each row, name it with {mention('sequence')}.")
