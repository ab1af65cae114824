"""Reads whatever DuckDB sees as a typed relation. The readers of Parquet, frames and DuckDB tables end here."""

from collections.abc import Mapping, Sequence

import duckdb

from umepi_db.core.errors import InputError
from umepi_db.runtime.failures import is_about_the_input
from umepi_db.runtime.templates import Sql, identifier, render
from umepi_db.sources import cells
from umepi_db.sources.columns import Column, is_kept
from umepi_db.sources.readers import periods
from umepi_db.sources.sample import MOST_COLUMNS, MOST_ROWS, Sample, sample_of
from umepi_db.sources.source import Source, SourceSummary, blaming

NESTED = ("list", "array", "struct", "map", "union")

Types = Mapping[Column, str]
"""The kind of each chosen column: DuckDB's id of its type, or `json`."""


def chosen(
    source: Source,
    relation: duckdb.DuckDBPyRelation,
    *,
    can_read_twice: bool = False,
    frequencies: periods.Frequencies | None = None,
) -> tuple[duckdb.DuckDBPyRelation, Types]:
    """Only the columns that play a role, under their aliases."""
    columns = source.choose(
        relation.columns, lambda: sample(source, relation, frequencies or {}), can_read_twice=can_read_twice
    )
    relation = relation.project(", ".join(f"#{column.at + 1} AS {identifier(column.alias)}" for column in columns))
    relation = periods.as_text(source, relation, columns, frequencies or {})
    return relation, types_of(relation, columns)


def sample(source: Source, relation: duckdb.DuckDBPyRelation, frequencies: periods.Frequencies) -> Sample:
    kinds = [kind.id for kind in relation.types[:MOST_COLUMNS]]
    texts = [
        "NULL" if kind == "blob" else _text_of(Sql(f"#{at}"), kind, is_name=True) for at, kind in enumerate(kinds, 1)
    ]
    try:
        rows = relation.limit(MOST_ROWS + 1).project(", ".join(texts)).fetchall()
    except duckdb.Error as error:  # a column that plays no role may be unreadable
        if not is_about_the_input(error):
            raise
        return Sample()
    return periods.in_sample(source, sample_of(rows), frequencies)


def types_of(relation: duckdb.DuckDBPyRelation, columns: Sequence[Column]) -> Types:
    kinds = ["json" if str(kind) == "JSON" else kind.id for kind in relation.types]
    return dict(zip(columns, kinds, strict=True))


def has_instants(types: Types) -> bool:
    return any(column.kind == "time" and _is_instant(kind) for column, kind in types.items())


def read_own(source: Source, relation: duckdb.DuckDBPyRelation, types: Types) -> SourceSummary:
    """Read the chosen columns of a relation of the workspace's connection."""
    texts = {
        column: json_value(source, column) if kind == "json" else _as_text(source, column, kind)
        for column, kind in types.items()
    }
    relation.create_view("incoming")
    found = cells.take(source, Sql("incoming"), texts, text_columns=_of_text(types))
    source.work.execute("drop", "DROP VIEW incoming")
    return found


def carry(source: Source, relation: duckdb.DuckDBPyRelation, *, can_read_twice: bool = False) -> Types:
    """Copy a relation of any connection to a scratch file. Nothing is created or set on that connection."""
    relation, types = chosen(source, relation, can_read_twice=can_read_twice)
    texts = [f"{_as_text(source, column, kind)} AS {identifier(column.alias)}" for column, kind in types.items()]
    relation.project(", ".join(texts)).write_parquet(str(source.scratch("parquet")))
    return types


def read_carried(source: Source, types: Types) -> SourceSummary:
    """JSON is opened only here, because to fail on a caller's connection would abort its transaction."""
    scan = source.work.render("runtime/parquet:read", path=str(source.scratch("parquet")))
    texts = {
        column: json_value(source, column) if kind == "json" else identifier(column.alias)
        for column, kind in types.items()
    }
    with blaming(source.label):
        return cells.take(source, Sql(f"({scan})"), texts, text_columns=_of_text(types))


def _of_text(types: Types) -> list[Column]:
    return [column for column, kind in types.items() if kind in ("varchar", "enum")]


def _as_text(source: Source, column: Column, kind: str) -> Sql:
    if kind in NESTED and not source.wanted.takes_nested:
        raise InputError(not_one_value(source, column, kind))
    return _text_of(identifier(column.alias), kind, is_name=column.is_name)


def _text_of(value: Sql, kind: str, *, is_name: bool) -> Sql:
    return render(
        f"sources/readers/typed:{_conversion(kind, is_name=is_name)}", column=value, has_nanoseconds="ns" in kind
    )


def json_value(source: Source, column: Column) -> Sql:
    if source.wanted.takes_nested:
        return identifier(column.alias)
    refusal = not_one_value(source, column, "JSON array or object")
    return render("sources/readers/typed:json", column=identifier(column.alias), refusal=refusal)


def not_one_value(source: Source, column: Column, kind: str) -> str:
    if source.wanted.takes_nested:
        return f"Column {column.name!r} of {source.label} holds a {kind}, which a query cannot read from such a file."
    noun = "time" if column.kind == "time" else "kept column" if is_kept(column.role) else column.role.replace("_", " ")
    return (
        f"Column {column.name!r} of {source.label} holds {'an' if kind == 'array' else 'a'} {kind}, but the {noun} is "
        f"one value. Unnest it first with {source.caller.mention('query') or 'a view'}, or in a frame with `explode`."
    )


def _is_instant(kind: str) -> bool:
    return kind.startswith("timestamp") and ("zone" in kind or "tz" in kind)


def _conversion(kind: str, *, is_name: bool) -> str:
    if _is_instant(kind):
        return "instant"
    if kind == "blob":
        return "bytes"
    if kind in NESTED:
        return "nested"
    if is_name:
        return "float_name" if kind in ("float", "double") else "text"
    return "number" if kind in ("float", "double", "decimal") else "truth" if kind == "boolean" else "text"
