"""The table `cells`, in which every reader leaves its rows as text, one column for each role."""

from collections.abc import Mapping
from dataclasses import replace
from decimal import Decimal
from typing import Any

from umepi_db.runtime.templates import Sql, identifier
from umepi_db.sources.roles import Column
from umepi_db.sources.source import Found, Source


def take(
    source: Source,
    relation: Sql,
    texts: Mapping[Column, Sql],
    *,
    row: Sql | None = None,
    problem: Sql | None = None,
    first_row: int = 1,
) -> Found:
    """Store a relation's rows. `texts` has the expression for each chosen column; only here do columns become cells.

    Without an expression for `row`, the rows are numbered on from `first_row`.
    """
    by_role = {column.role: text for column, text in texts.items()}
    rows = source.work.insert(
        _table(source),
        "sources/cells:rows",
        source_id=source.source_id,
        relation=relation,
        row=row,
        problem=problem,
        amount=by_role.get("utility") or by_role.get("unit_utility"),
        **{role: by_role.get(role) for role in ("sequence", "time", "event", "quantity")},
    )
    columns = {column.role: column.name for column in texts}
    return Found(source.source_id, source.label, columns, rows, first_row - ask(source, "sources/cells:first_rowid"))


def forget(source: Source) -> None:
    """Remove what was taken, so that the source can be read another way."""
    ask(source, "sources/cells:forget")


def ask(source: Source, stage: str, **values: object) -> Any:
    """The one value that a statement about this source's cells yields."""
    return source.work.row(stage, cells=identifier(_table(source)), source_id=source.source_id, **values)[0]


def register(source: Source, found: Found) -> Found:
    """Enter a source that has been read in the table `sources`, and return it with its final fingerprint."""
    if not found.rows:
        fingerprint = None
    elif found.fingerprint:  # one file can rightly be appended again for other columns
        fingerprint = found.fingerprint + ":" + "|".join(found.columns.values()).casefold()
    else:
        fingerprint = ask(source, "sources/cells:content_hash")
    source.work.insert(
        "sources",
        "sources/cells:source",
        source_id=found.source_id,
        source=found.label,
        fingerprint=fingerprint,
        row_shift=found.row_shift,
    )
    return replace(found, fingerprint=fingerprint)


def cell_text(value: object, *, marks_numbers: bool = False) -> str:
    """A Python value in the form that `cells` takes."""
    if isinstance(value, float) and value.is_integer() and abs(value) < 1e16:  # ids often arrive as floats
        return str(int(value))
    if isinstance(value, bool):
        return str(int(value)) if marks_numbers else str(value).lower()
    return f"\x1f{value}" if marks_numbers and isinstance(value, float | Decimal) else str(value)


def _table(source: Source) -> str:
    return "price_cells" if source.is_price_list else "cells"
