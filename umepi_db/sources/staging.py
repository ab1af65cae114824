"""From `cells` to the staged tables.

Each distinct value is parsed once, as text, so no type is guessed from a sample. The rows are then joined to those
readings and summed.
"""

from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal

import duckdb

from umepi_db.core.errors import InputError
from umepi_db.core.load_options import Options
from umepi_db.core.wording import amount, counted
from umepi_db.runtime.templates import Sql
from umepi_db.runtime.workspace import Workspace
from umepi_db.sources import rejects
from umepi_db.sources.progress import Report
from umepi_db.sources.roles import NAME_ROLES
from umepi_db.sources.source import Found, Remarks
from umepi_db.sources.values.amounts import read_numbers
from umepi_db.sources.values.names import read_names
from umepi_db.sources.values.prices import read_prices, unpriced
from umepi_db.sources.values.times import Clock, TimeReader
from umepi_db.store.loading import StagedLoad

LARGEST_UNITS = 2**63 - 1
"""The limit on one event's utility at one time point, counted in the last decimal that the load needs."""
MOST_EVENTS_AT_A_POINT = 1_000_000
_MOST_DECIMALS = 6


@dataclass(frozen=True)
class Staged:
    load: StagedLoad
    rows: int
    set_aside: dict[str, int]
    first_time: int | datetime
    last_time: int | datetime


@dataclass(frozen=True)
class _Scale:
    """What the numbers of one role need: their decimals, and their largest value counted in the last decimal."""

    decimals: int = 0
    largest: int = 1

    @property
    def divisor(self) -> int:
        return int(10 ** (_MOST_DECIMALS - self.decimals))


def _integer_type(largest: int) -> Sql:
    """128-bit arithmetic is several times slower, so it is used only where it is needed."""
    return Sql("BIGINT" if largest <= LARGEST_UNITS // 2 else "HUGEINT")


def _decimal(units: int, decimals: int) -> Decimal:
    """Built from text, because arithmetic would round to the caller's decimal context."""
    return Decimal(f"{units}e-{decimals}")


def _too_much(subject: str, decimals: int) -> InputError:
    return InputError(
        f"{subject} is beyond the limit, which with {counted(decimals, 'decimal')} is "
        f"{amount(_decimal(LARGEST_UNITS, decimals))}. Give the amounts in a larger unit, or with fewer decimals."
    )


class Stager:
    def __init__(
        self,
        work: Workspace,
        options: Options,
        sources: list[Found],
        price_list: Found | None,
        remarks: Remarks,
        report: Report,
    ) -> None:
        self._work, self._price_list, self._report = work, price_list, report
        self._sources = {source.source_id: source for source in [*sources, *filter(None, [price_list])]}
        self._options, self._remarks, self._roles = options, remarks, sources[0].columns
        self._rows = sum(source.rows for source in sources)
        self._continues_time = all(source.spmf_lines for source in sources)

    def stage(self, inherited: Clock | None) -> Staged:
        work = self._work
        clock = self._read_values(inherited)
        quantity, value = self._scales()
        self._report(f"Checking {counted(self._rows, 'row')}")
        try:
            decimals = self._code_rows(quantity, value)
            set_aside, total = self._tally(clock)
        except duckdb.OutOfRangeException as error:
            raise _too_much("Quantity times unit utility", _MOST_DECIMALS) from error
        amount_role = "utility" if "utility" in self._roles else "unit_utility"
        work.create("staged_rejects", "sources/rejects:staged", amount_role=amount_role)
        work.drop("cells", "numbers", "times")

        self._report(f"Adding up {counted(self._rows, 'row')}")
        most_quantity = quantity.largest * self._rows
        work.create(
            "summed",
            "sources/staging:summed",
            quantity_integer=_integer_type(most_quantity),
            units_integer=_integer_type(total),
        )
        work.drop("coded")
        spare = decimals and min(decimals, work.row("sources/staging:spare_decimals")[0])
        total, decimals = total // 10**spare, decimals - spare
        if total > LARGEST_UNITS:
            for event, units in work.rows("sources/staging:too_valuable", largest=(LARGEST_UNITS + 1) * 10**spare):
                worth = amount(_decimal(int(units), decimals + spare))
                raise _too_much(f"The utility of {event[:60]!r} at one time point, {worth},", decimals)
        work.rows("sources/staging:points")
        work.create("staged_event_types", "sources/staging:event_types")
        work.rows(
            "sources/staging:events",
            spare=10**spare,
            quantity_type=Sql("DECIMAL(11, 0)" if most_quantity < 10**11 else "DECIMAL(31, 0)"),
            quantity_step=Sql(f"{_decimal(1, quantity.decimals):.6f}"),
        )
        first, last, first_stamp, last_stamp, most_events = work.row("sources/staging:span")
        if most_events > MOST_EVENTS_AT_A_POINT:
            raise InputError(
                f"One time point holds {most_events:,} different events, and the limit is {MOST_EVENTS_AT_A_POINT:,}. "
                "Check --event and --sequence, or choose a finer --time-unit."
            )
        load = StagedLoad(
            clock.unit, clock.zone, decimals, _decimal(total, decimals), "sequence" in self._roles, self._continues_time
        )
        return Staged(load, self._rows, set_aside, first_stamp or first, last_stamp or last)

    def _read_values(self, inherited: Clock | None) -> Clock:
        work = self._work
        self._report("Reading times and amounts")
        times = TimeReader(work, self._options, self._sources, self._remarks)
        times.read_spellings()
        read_numbers(work, self._options, self._sources, self._remarks)
        clock = times.settle(inherited)
        work.drop("time_readings")
        self._report("Reading names")
        for role in NAME_ROLES:
            read_names(work, role, self._remarks)
        if self._price_list:
            read_prices(work, self._price_list)
        return clock

    def _scales(self) -> tuple[_Scale, _Scale]:
        scales = {"quantity": _Scale(), "amount": _Scale()}
        for role, decimals, micros, rounded in self._work.rows("sources/values/amounts:ranges"):
            scales[role] = _Scale(decimals, max(int(micros) // _Scale(decimals).divisor, 1))
            if rounded:
                self._remarks.warnings.append(f"Numbers such as {rounded} were rounded to six decimals.")
        return scales["quantity"], scales["amount"]

    def _code_rows(self, quantity: _Scale, value: _Scale) -> int:
        """Fill the table `coded`, and return the decimals of its units."""
        is_per_unit = "utility" not in self._roles
        has_amount_column = not is_per_unit or "unit_utility" in self._roles
        decimals = value.decimals + (quantity.decimals if is_per_unit else 0)
        self._work.create(
            "coded",
            "sources/coded",
            amounts=self._work.render(
                "sources/values/prices:amounts" if self._price_list else "sources/values/amounts:of_columns"
            ),
            amount_key=Sql("event" if self._price_list else "amount"),
            integer=_integer_type(quantity.largest * value.largest),
            quantity_divisor=quantity.divisor,
            amount_divisor=value.divisor,
            excess=10 ** max(decimals - _MOST_DECIMALS, 0),
            has_sequence="sequence" in self._roles,
            has_quantity="quantity" in self._roles,
            has_amount=has_amount_column or bool(self._price_list),
            has_amount_column=has_amount_column,
            is_per_unit=is_per_unit,
        )
        return min(decimals, _MOST_DECIMALS)

    def _tally(self, clock: Clock) -> tuple[dict[str, int], int]:
        """The rows set aside by reason, and the total units of the others. Raises if the load cannot go on."""
        tally = {reason: rest for reason, *rest in self._work.rows("sources/staging:tally")}
        usable = tally.pop(None, None)
        set_aside = {reason: count for reason, (count, *_) in tally.items()}
        unreadable = sum(set_aside.get(reason, 0) for reason in rejects.UNREADABLE)
        if unreadable and not self._options.skip_bad_rows:
            raise rejects.first_unreadable(self._work, self._options, self._sources, clock, unreadable)
        if not usable:
            roles = ", ".join(f"{role} = {column!r}" for role, column in self._roles.items())
            raise InputError(
                f"No row can be used ({rejects.by_reason(set_aside)}). Check the column of each role: {roles}."
            )
        _, total, rounded, without_price = usable
        if self._price_list and without_price:
            raise unpriced(self._work, self._price_list)
        if rounded:
            self._remarks.warnings.append(
                f"Quantity times unit utility was rounded to six decimals in {counted(rounded, 'row')}."
            )
        if set_aside:
            self._remarks.warnings.append(
                f"Set aside {counted(sum(set_aside.values()), 'row')} ({rejects.by_reason(set_aside)}). "
                "The table `rejects` lists them."
            )
        return set_aside, int(total)
