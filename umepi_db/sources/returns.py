"""Nets returns: each takes back the latest units of its event that its sequence still holds."""

from dataclasses import dataclass
from decimal import Decimal

import duckdb

from umepi_db.core.errors import InputError
from umepi_db.core.spelling import mention, settings
from umepi_db.runtime.executor import Executor
from umepi_db.runtime.templates import Sql
from umepi_db.sources.roles import NAME_ROLES
from umepi_db.sources.source import Remarks
from umepi_db.sources.values.units import MOST_DECIMALS, Sizes, as_decimal, millionths_in


@dataclass(frozen=True)
class Netted:
    """Describes the view `net_rows`."""

    sizes: Sizes
    figures: dict[str, Decimal]
    """For the fields of `LoadSummary` that have these names. Empty if the load has no returns of its own."""


def net(work: Executor, coded: Sizes, *, is_append: bool, has_held: bool) -> Netted:
    """Creates `net_rows`, `staged_returns` and `staged_removals` from `coded`, and from `held_events` if it has any."""
    for role in NAME_ROLES if has_held else ():
        work.rows("sources/returns:adopt_names", names=Sql(f"{role}_names"), role=Sql(role))
    quantity_factor, units_factor = millionths_in(coded.quantity_decimals), millionths_in(coded.decimals)
    work.rows("sources/returns:macros")
    work.rows("sources/returns:ledger", quantity_factor=quantity_factor, units_factor=units_factor, has_held=has_held)
    try:
        work.create("netted", "sources/returns:netted", origins=("new", "held", "undone"))
        returned, returned_units = _taken_by_own_returns(work, has_held=has_held)
        work.create("net_lines", "sources/returns:net_lines")
        work.rows("sources/returns:net_rows")
        total, gross, quantity = map(int, work.row("sources/returns:sizes"))
        work.create("staged_returns", "sources/returns:left_out")
    except (duckdb.OutOfRangeException, duckdb.ConversionException) as error:
        raise InputError(
            "The quantities or amounts are too large to net returns. Give them in a larger unit."
        ) from error
    if not quantity and not is_append:
        raise InputError(
            f"Net of returns, the dataset would hold no event. Check {mention('quantity')}; to take returns back from "
            f"an earlier load, add {settings(append=True)}."
        )
    work.create("staged_removals", "sources/returns:removals")
    sold, came_back = (int(text) * quantity_factor for text in work.row("sources/returns:own_quantities"))
    sold_units = coded.total * units_factor
    millionths = {
        "sold_quantity": sold,
        "sold_utility": sold_units,
        "returned_quantity": returned,
        "returned_utility": returned_units,
        "unmatched_quantity": came_back - returned,
        "net_quantity": sold - returned,
        "net_utility": sold_units - returned_units,
    }
    figures = {name: as_decimal(value) for name, value in millionths.items()} if came_back else {}
    return Netted(Sizes(MOST_DECIMALS, total, gross, MOST_DECIMALS, quantity), figures)


def _taken_by_own_returns(work: Executor, *, has_held: bool) -> tuple[int, int]:
    """The quantity and the units. Earlier returns that were netted again do not count."""
    quantity, units = map(int, work.row("sources/returns:taken_back", netted=Sql("netted")))
    if not has_held:
        return quantity, units
    earlier = work.query("sources/returns:netted", origins=("held", "undone"))
    earlier_quantity, earlier_units = map(int, work.row("sources/returns:taken_back", netted=earlier))
    return quantity - earlier_quantity, units - earlier_units


def check_order(first_time: int, last_return: int | None, remarks: Remarks) -> None:
    """Without --replace-since, a return was netted against the sales that were known then, and stays so."""
    if last_return is not None and first_time <= last_return:
        remarks.warnings.append(
            "Some of these rows are earlier than a return that the dataset has netted, or at that very time. Such "
            "returns were not netted again, so they may have taken back the wrong purchases. For exact figures, append "
            f"all the rows of that period with {mention('replace_since')}, or load all the files together with "
            f"{settings(replace=True)}."
        )
