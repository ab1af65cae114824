"""The first rows of a load as they were understood. A wrong column or a misread date is plain to see in them."""

from collections.abc import Mapping, Sequence
from datetime import datetime
from decimal import Decimal

from umepi_db.core.wording import amount
from umepi_db.runtime.workspace import Workspace
from umepi_db.sources.values.units import Sizes, as_decimal

_ROWS, _LONGEST_CELL = 3, 40
_ALWAYS_SHOWN = ("time", "event", "utility")

Row = dict[str, str | int | datetime | Decimal | None]


def first_rows(work: Workspace, roles: Mapping[str, str], sizes: Sizes) -> tuple[Row, ...]:
    """Reads `coded` and `cells`. A row has a sequence, a label and a quantity only if a column plays that role."""
    rows = work.records("sources/preview", rows=_ROWS)
    for row in rows:
        row["time"] = row.pop("timestamp") or row["time"]
        row["quantity"] = as_decimal(int(row["quantity"]), sizes.quantity_decimals)
        row["utility"] = as_decimal(int(row["utility"]), sizes.decimals)
    return tuple({role: row[role] for role in row if role in roles or role in _ALWAYS_SHOWN} for row in rows)


def time_text(time: int | datetime, unit: str | None) -> str:
    return str(time)[: 10 if unit in ("day", "week", "month") else None]


def table_of(rows: Sequence[Row], unit: str | None) -> list[str]:
    """A line of headings, and a line for each row."""

    def shown(value: str | int | datetime | Decimal | None) -> str:
        if isinstance(value, Decimal):
            return amount(value)
        text = time_text(value, unit) if isinstance(value, int | datetime) else value or ""
        text = text if len(text) <= _LONGEST_CELL else text[: _LONGEST_CELL - 3] + "..."
        return text if text.isprintable() else repr(text)

    columns = []
    for role in rows[0] if rows else ():
        cells = [role, *(shown(row[role]) for row in rows)]
        align = str.rjust if role in ("quantity", "utility") else str.ljust
        columns.append([align(cell, max(map(len, cells))) for cell in cells])
    return ["  ".join(line) for line in zip(*columns, strict=True)]
