"""Nets returns: each takes back the latest units of its event that its sequence still holds."""

from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal

import duckdb

from umepi_db.core.errors import InputError
from umepi_db.core.spelling import mention, settings
from umepi_db.runtime.executor import Executor
from umepi_db.runtime.templates import Sql
from umepi_db.runtime.workspace import Workspace
from umepi_db.sources.roles import NAME_ROLES
from umepi_db.sources.source import Remarks
from umepi_db.sources.values.units import MOST_DECIMALS, Sizes, as_decimal, millionths_in


@dataclass(frozen=True)
class Netted:
    """Describes the view `net_rows`."""

    sizes: Sizes
    restates: bool
    """Returns took back from earlier loads, so the rows are all that is left of the whole dataset."""
    span: tuple[int | datetime, int | datetime]
    """The first and last time of this load's own rows."""
    figures: dict[str, Decimal]
    """For the fields of `LoadSummary` that have these names."""


def net(work: Executor, coded: Sizes, *, has_held: bool) -> Netted:
    """Create the view `net_rows` from `coded`, which has a return, and from `held_events` in an append."""
    for role in NAME_ROLES if has_held else ():
        work.rows("sources/returns:adopt_names", names=Sql(f"{role}_names"), role=Sql(role))
    quantity_factor, units_factor = millionths_in(coded.quantity_decimals), millionths_in(coded.decimals)
    work.rows("sources/returns:ledger", quantity_factor=quantity_factor, units_factor=units_factor, has_held=has_held)
    try:
        work.create("netted", "sources/returns:netted")
        *taken_back, restates = work.row("sources/returns:taken_back")
        work.rows("sources/returns:net_rows", restates=restates)
        total, gross, quantity = map(int, work.row("sources/returns:sizes"))
    except duckdb.OutOfRangeException as error:
        raise InputError(
            "The quantities or amounts are too large to net returns. Give them in a larger unit."
        ) from error
    if not quantity and not has_held:
        raise InputError(
            f"Net of returns, the dataset would hold no event. Check {mention('quantity')}; to take returns back from "
            f"an earlier load, add {settings(append=True)}."
        )
    came_back, returned, returned_units = map(int, taken_back)
    sold_text, first, last, first_stamp, last_stamp = work.row("sources/returns:sold")
    sold, sold_units = int(sold_text) * quantity_factor, coded.total * units_factor
    millionths = {
        "sold_quantity": sold,
        "sold_utility": sold_units,
        "returned_quantity": returned,
        "returned_utility": returned_units,
        "unmatched_quantity": came_back - returned,
        "net_quantity": sold - returned,
        "net_utility": sold_units - returned_units,
    }
    return Netted(
        Sizes(MOST_DECIMALS, total, gross, MOST_DECIMALS, quantity),
        restates,
        (first_stamp or first, last_stamp or last),
        {name: as_decimal(value) for name, value in millionths.items()},
    )


def check_order(work: Workspace, latest: int | None, remarks: Remarks) -> None:
    """A return was netted against the sales that were known then, and is not looked at again."""
    if latest is not None and work.row("sources/returns:first_time")[0] <= latest:
        remarks.warnings.append(
            "Some of these rows are earlier than a return that the dataset has netted, or at that very time. Such "
            "returns were not netted again, so they may have taken back the wrong purchases. For exact figures, load "
            f"all the files together with {settings(replace=True)}."
        )
