"""The table `cells`, in which every reader leaves its rows as text, one column for each role."""

from collections.abc import Mapping
from dataclasses import replace
from decimal import Decimal
from numbers import Integral, Real
from typing import Any

from umepi_db.runtime.templates import Sql, identifier, literal
from umepi_db.runtime.workspace import Workspace
from umepi_db.sources.rejects import REASONS
from umepi_db.sources.roles import Choice, Column
from umepi_db.sources.source import Source, SourceSummary, TimeOrigin
from umepi_db.sources.values import MISSING, NUMBER_MARK


def create_tables(work: Workspace) -> None:
    """Create `cells`, with the other empty tables and the macros that reading needs."""
    work.rows("sources/tables", reasons=REASONS, missing=Sql(", ".join(map(literal, MISSING))))


def take(
    source: Source,
    relation: Sql,
    texts: Mapping[Column, Sql],
    *,
    row: Sql | None = None,
    problem: Sql | None = None,
    first_row: int = 1,
) -> SourceSummary:
    """Store a relation's rows. `texts` has the expression for each chosen column; only here do columns become cells.

    Without an expression for `row`, the rows are numbered on from `first_row`.
    """
    choice = next(iter(texts)).choice or Choice(list(texts), {}, None)
    every = {**texts, **{column: literal(value or None) for column, value in choice.constants.items()}}
    by_role = {column.role: every[column] for column in choice.columns}
    columns = {role: ",".join(each.name for each in choice.columns if each.role == role) for role in by_role}
    parts = {role: [every[column] for column in choice.columns if column.role == role] for role in ("time", "event")}
    if len(parts["time"]) > 1:
        fills_down = source.options.fill_down
        by_role["time"] = source.work.render("sources/cells:joined_time", parts=parts["time"], fills_down=fills_down)
    if len(parts["event"]) > 1:
        by_role["event"] = source.work.render("sources/cells:joined_event", parts=parts["event"])
    if source.own_sequence:
        by_role["sequence"], columns = literal(source.own_sequence), {"sequence": "file name"} | columns
    rows = source.work.insert(
        _table(source),
        "sources/cells:rows",
        source_id=source.source_id,
        relation=relation,
        row=row,
        problem=problem,
        amount=by_role.get("utility") or by_role.get("unit_utility"),
        **{role: by_role.get(role) for role in ("sequence", "time", "event", "quantity", "label")},
    )
    return SourceSummary(
        source.source_id,
        source.label,
        columns,
        rows,
        first_row - ask(source, "sources/cells:first_rowid"),
        sequence_column=None if source.own_sequence else columns.get("sequence"),
        likely_sequence=choice.likely_sequence,
        time_origin=TimeOrigin(is_joined=len(parts["time"]) > 1, with_date=choice.with_date),
        partition={column.name: value for column, value in choice.constants.items()},
    )


def forget(source: Source) -> None:
    """Remove what was taken, so that the source can be read another way."""
    ask(source, "sources/cells:forget")


def ask(source: Source, stage: str, **values: object) -> Any:
    """The one value that a statement about this source's cells yields."""
    return source.work.row(stage, cells=identifier(_table(source)), source_id=source.source_id, **values)[0]


def register(source: Source, found: SourceSummary) -> SourceSummary:
    """Enter a source that has been read in the table `sources`, and return it with its final fingerprint."""
    if not found.rows:
        fingerprint = None
    elif found.fingerprint:  # one file can rightly be appended again for other columns, but not for another label
        from_path = [*found.partition.values(), *filter(None, [source.own_sequence])]
        columns = [name.casefold() for role, name in found.columns.items() if role != "label"]
        fingerprint = found.fingerprint + ":" + "|".join([*columns, *from_path])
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
    has_fraction = marks_numbers and isinstance(value, float | Decimal | Real) and not isinstance(value, Integral)
    return NUMBER_MARK + str(value) if has_fraction else str(value)


def _table(source: Source) -> str:
    return "price_cells" if source.is_price_list else "cells"
