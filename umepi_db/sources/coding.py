"""Joins each row of `cells` to the readings of its values, and so uses it or sets it aside."""

from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

import duckdb

from umepi_db.core.errors import InputError
from umepi_db.core.load_options import Options
from umepi_db.core.spelling import mention, settings
from umepi_db.core.wording import counted
from umepi_db.runtime.templates import Sql
from umepi_db.runtime.workspace import Workspace
from umepi_db.sources import rejects
from umepi_db.sources.ordering import Ordering
from umepi_db.sources.source import PRICE_LIST, Remarks, SourceSummary
from umepi_db.sources.values.macros import UNREADABLE
from umepi_db.sources.values.prices import unpriced
from umepi_db.sources.values.times import Clock
from umepi_db.sources.values.units import MOST_DECIMALS, Sizes, as_decimal, integer_type, millionths_in, too_much


@dataclass(frozen=True)
class Coded:
    """Describes the table `coded`."""

    sizes: Sizes
    set_aside: dict[str, int]
    return_rows: int
    loss_rows: int
    loss_utility: Decimal


@dataclass(frozen=True)
class _Scale:
    """What the numbers of one role need: their decimals, and their largest value counted in the last decimal."""

    decimals: int = 0
    largest: int = 1


class Coder:
    def __init__(
        self, work: Workspace, options: Options, sources: Mapping[int, SourceSummary], remarks: Remarks
    ) -> None:
        self._work, self._options, self._sources, self._remarks = work, options, sources, remarks
        self._roles, self._price_list = sources[0].columns, sources.get(PRICE_LIST)
        has_amount_column = "utility" in self._roles or "unit_utility" in self._roles
        amounts = "sources/values/prices:amounts" if self._price_list else "sources/values/amounts:of_columns"
        self._sql = work.sharing(
            amounts=work.render(amounts),
            amount_key=Sql("event" if self._price_list else "amount"),
            has_several_sources=len(sources.keys() - {PRICE_LIST}) > 1,
            has_sequence="sequence" in self._roles,
            has_quantity="quantity" in self._roles,
            has_amount=has_amount_column or bool(self._price_list),
            has_amount_column=has_amount_column,
            is_per_unit="utility" not in self._roles,
            nets_returns=options.returns == "net",
            keeps_losses=options.losses == "keep",
            zeroes_empty=options.empty_amount == "zero",
        )

    def code(self, clock: Clock, ordering: Ordering) -> Coded:
        """Fill the tables `coded` and `staged_rejects`. Raises if the load cannot go on."""
        quantity, value = self._scales()
        decimals = value.decimals + (0 if "utility" in self._roles else quantity.decimals)
        try:
            self._sql.create(
                "coded",
                "sources/coding:coded",
                is_ordered=bool(ordering.kind),
                follows_rows=ordering.kind == "rows",
                earlier_load=ordering.earlier_load,
                integer=integer_type(quantity.largest * value.largest),
                quantity_divisor=millionths_in(quantity.decimals),
                one=10**quantity.decimals,
                amount_divisor=millionths_in(value.decimals),
                excess=10 ** max(decimals - MOST_DECIMALS, 0),
            )
            tally = {counts["reason"]: counts for counts in self._sql.records("sources/coding:tally")}
        except duckdb.OutOfRangeException as error:
            raise too_much("Quantity times unit utility", MOST_DECIMALS) from error
        set_aside = {reason: counts["rows"] for reason, counts in tally.items() if reason}
        amount_role = "utility" if "utility" in self._roles else "unit_utility"
        self._sql.create("staged_rejects", "sources/rejects:staged", amount_role=amount_role)
        usable = self._checked(tally.get(None), set_aside, clock)
        decimals, total, lost = min(decimals, MOST_DECIMALS), int(usable["total"]), int(usable["lost"])
        sizes = Sizes(decimals, total, total - 2 * lost, quantity.decimals, quantity.largest * usable["rows"])
        return Coded(sizes, set_aside, usable["returns"], usable["losses"], as_decimal(lost, decimals))

    def _scales(self) -> tuple[_Scale, _Scale]:
        scales = {"quantity": _Scale(), "amount": _Scale()}
        for role, decimals, micros, rounded in self._sql.rows("sources/values/amounts:ranges"):
            scales[role] = _Scale(decimals, max(int(micros) // millionths_in(decimals), 1))
            if rounded:
                self._remarks.warnings.append(f"Numbers such as {rounded} were rounded to six decimals.")
        quantity = scales["quantity"]
        if self._options.empty_amount == "zero":  # an empty quantity counts as one
            quantity = _Scale(quantity.decimals, max(quantity.largest, 10**quantity.decimals))
        return quantity, scales["amount"]

    def _checked(self, usable: dict[str, Any] | None, set_aside: dict[str, int], clock: Clock) -> dict[str, Any]:
        """The tally of the usable rows, after the errors and warnings about all rows."""
        warnings = self._remarks.warnings
        unreadable = sum(set_aside.get(reason, 0) for reason in UNREADABLE)
        if unreadable and not (self._options.skip_bad_rows and usable):
            skippable = unreadable if usable else 0
            raise rejects.first_unreadable(self._work, self._options, self._sources, clock, skippable)
        at_stake = rejects.at_stake(self._sql, set_aside)
        worthless = set_aside.get("empty amount", 0)
        worthless += 0 if "utility" in self._roles else set_aside.get("empty quantity", 0)
        if worthless:
            at_stake.append(
                f"To keep the {counted(worthless, 'row')} with no amount as events that are worth 0, such as the "
                f"steps before a purchase, load with {settings(empty_amount='zero')}."
            )
        if not usable:
            roles = ", ".join(f"{role} = {column!r}" for role, column in self._roles.items())
            cause = f"No row can be used ({rejects.by_reason(set_aside)}). Check the column of each role: {roles}."
            raise InputError(" ".join([cause, *at_stake]))
        if self._price_list and usable["unpriced"]:
            raise unpriced(self._work, self._price_list)
        if usable["rounded"]:
            warnings.append(
                f"Quantity times unit utility was rounded to six decimals in {counted(usable['rounded'], 'row')}."
            )
        if set_aside:
            warnings.append(
                f"Set aside {counted(sum(set_aside.values()), 'row')} ({rejects.by_reason(set_aside)}). "
                "The table `rejects` lists them."
            )
        warnings.extend(at_stake)
        if self._options.returns == "net" and "quantity" not in self._roles:
            warnings.append(
                f"{settings(returns='net')} changed nothing: a return is a negative quantity, and no column is "
                f"{mention('quantity')}."
            )
        return usable
