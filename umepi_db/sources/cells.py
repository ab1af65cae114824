"""The table in which every reader leaves its rows as text, with one cell for each role that the caller wants."""

from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal
from numbers import Integral, Real
from typing import Any

from umepi_db.runtime.templates import Sql, identifier, literal
from umepi_db.runtime.workspace import Workspace
from umepi_db.sources.columns import Choice, Column, Kind, Wanted, is_kept
from umepi_db.sources.source import OWN_SEQUENCE, Source, SourceSummary, TimeOrigin
from umepi_db.sources.values import NUMBER_MARK
from umepi_db.sources.values.macros import create_macros


def create_table(work: Workspace, wanted: Wanted) -> None:
    create_macros(work)
    columns = Sql(", ".join(f"{identifier(cell)} VARCHAR" for cell in wanted.cells))
    work.rows("sources/cells:table", cells=identifier(wanted.table), columns=columns)


def take(
    source: Source,
    relation: Sql,
    texts: Mapping[Column, Sql],
    *,
    row: Sql | None = None,
    problem: Sql | None = None,
    first_row: int = 1,
    text_columns: Iterable[Column] = (),
) -> SourceSummary:
    """Store a relation's rows. `texts` has the expression for each chosen column; only here do columns become cells.

    Without an expression for `row`, the rows are numbered on from `first_row`.
    """
    choice = next(iter(texts)).choice or Choice(list(texts), {}, None)
    every = {**texts, **{column: literal(value or None) for column, value in choice.constants.items()}}
    wanted = source.wanted
    parts = {column.role: [each for each in choice.columns if each.role == column.role] for column in choice.columns}
    columns = {role: ",".join(each.name for each in parts[role]) for role in parts}
    by_cell = {
        wanted.cell_of(role): _joined(source, wanted.kinds[role], [every[each] for each in parts[role]])
        for role in parts
    }
    if source.own_sequence:
        by_cell["sequence"], columns = literal(source.own_sequence), {"sequence": OWN_SEQUENCE} | columns
    rows = source.work.insert(
        wanted.table,
        "sources/cells:rows",
        source_id=source.source_id,
        relation=relation,
        row=row,
        problem=problem,
        texts=Sql(", ".join(by_cell.get(cell, "NULL") for cell in wanted.cells)),
    )
    time = next((role for role in parts if wanted.kinds[role] == "time"), "")
    return SourceSummary(
        source.source_id,
        source.label,
        {role: name for role, name in columns.items() if not is_kept(role)},
        kept=tuple(name for role, name in columns.items() if is_kept(role)),
        text_roles=frozenset(column.role for column in text_columns),
        rows=rows,
        row_shift=first_row - ask(source, "sources/cells:first_rowid"),
        sequence_column=None if source.own_sequence else columns.get("sequence"),
        about_sequence=choice.about_sequence,
        time_origin=TimeOrigin(columns.get(time), is_joined=len(parts.get(time, ())) > 1, with_date=choice.with_date),
        partition={column.name: value for column, value in choice.constants.items()},
    )


def _joined(source: Source, kind: Kind, parts: Sequence[Sql]) -> Sql:
    if len(parts) == 1:
        return parts[0]
    stage = "sources/cells:joined_time" if kind == "time" else "sources/cells:joined_name"
    return source.work.render(stage, parts=parts, fills_down=source.options.fill_down)


def forget(source: Source) -> None:
    """Remove what was taken, so that the source can be read another way."""
    ask(source, "sources/cells:forget")


def ask(source: Source, stage: str, **values: object) -> Any:
    """The one value that a statement about this source's cells yields."""
    return source.work.row(stage, cells=identifier(source.wanted.table), source_id=source.source_id, **values)[0]


def cell_text(value: object, *, marks_numbers: bool = False) -> str:
    """A Python value in the form that a cell takes."""
    if isinstance(value, float) and value.is_integer() and abs(value) < 1e16:  # ids often arrive as floats
        return str(int(value))
    if isinstance(value, bool):
        return str(int(value)) if marks_numbers else str(value).lower()
    has_fraction = marks_numbers and isinstance(value, float | Decimal | Real) and not isinstance(value, Integral)
    return NUMBER_MARK + str(value) if has_fraction else str(value)
