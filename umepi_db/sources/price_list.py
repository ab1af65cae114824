"""Reads the table of unit utilities that --utilities names."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from umepi_db.core.errors import InputError
from umepi_db.core.load_options import Options
from umepi_db.core.spelling import mention
from umepi_db.runtime.workspace import Workspace
from umepi_db.sources.caller import Caller
from umepi_db.sources.columns import Kind, Roles, Table, Wanted, find, missing_column, only
from umepi_db.sources.origins import origins_of, read_table
from umepi_db.sources.source import PRICE_LIST, SourceSummary

_KINDS: Mapping[str, Kind] = {"event": "name", "unit_utility": "number"}
_PRICE_NAMES = ("unit_utility", "utility", "unit_profit", "profit", "unit_price", "price")


def read_price_list(work: Workspace, options: Options, utilities: object) -> SourceSummary:
    origins = origins_of(utilities)
    if len(origins) != 1:
        raise InputError(f"{mention('utilities')} takes one table, not {len(origins)}.")
    options = replace(options, table=None, query=None, input_format=None, sheet=None, no_header=False)
    wanted = _PriceColumns(options.event, options.unit_utility)
    return read_table(work, origins, options, wanted, first_id=PRICE_LIST)[0]


@dataclass(frozen=True)
class _PriceColumns(Wanted):
    event: str | None
    unit_utility: str | None

    caller = Caller(mention("utilities"), "utilities", '{"event": "A", "unit_utility": 2}', {"encoding": "encoding"})
    table = "price_cells"
    kinds = _KINDS

    def _candidates(self, columns: Sequence[str]) -> tuple[list[int], list[int]]:
        events = find(self.event or "event", columns) or find("event", columns)
        names = [self.unit_utility] if self.unit_utility else _PRICE_NAMES
        return events, next(filter(None, (find(name, columns) for name in names)), [])

    def fit(self, columns: Sequence[str]) -> int:
        return sum(map(bool, self._candidates(columns)))

    def choose(self, table: Table) -> Roles:
        label, columns = table.label, table.names
        events, prices = self._candidates(columns)
        if self.unit_utility and not prices:
            raise missing_column(label, self.unit_utility, columns, f"Check {mention('unit_utility')}.")
        if len(columns) == 2:  # two columns need no particular names
            events = events or [1 - prices[0] if prices else 0]
            prices = prices or [1 - events[0]]
        if not events:
            raise missing_column(label, self.event or "event", columns, "Name its events as in the data, or `event`.")
        if not prices:
            raise missing_column(
                label, "unit_utility", columns, f"Name the column of unit utilities with {mention('unit_utility')}."
            )
        return {"event": (only(label, "event", events),), "unit_utility": (only(label, "unit_utility", prices),)}
