"""Reads whatever DuckDB sees as a typed relation. The readers of Parquet, frames and DuckDB tables end here."""

import duckdb

from umepi_db.core.errors import InputError
from umepi_db.runtime.templates import Sql, identifier
from umepi_db.sources import cells
from umepi_db.sources.roles import Column
from umepi_db.sources.source import Found, Source

_NESTED = ("list", "array", "struct", "map", "union")


def read_own(source: Source, relation: duckdb.DuckDBPyRelation) -> Found:
    """Read a relation of the workspace's connection."""
    texts = _texts(source, relation)
    relation.create_view("incoming")
    found = cells.take(source, Sql("incoming"), texts)
    source.work.connection.execute("DROP VIEW incoming")
    return found


def carry(source: Source, relation: duckdb.DuckDBPyRelation) -> list[Column]:
    """Copy a relation of any connection to a scratch file. Nothing is created or set on that connection."""
    texts = _texts(source, relation)
    chosen = relation.project(", ".join(f"{text} AS {identifier(column.alias)}" for column, text in texts.items()))
    chosen.write_parquet(str(source.scratch("parquet")))
    return list(texts)


def read_carried(source: Source, columns: list[Column]) -> Found:
    scan = source.work.render("runtime/parquet:read", path=str(source.scratch("parquet")))
    return cells.take(source, Sql(f"({scan})"), {column: identifier(column.alias) for column in columns})


def _texts(source: Source, relation: duckdb.DuckDBPyRelation) -> dict[Column, Sql]:
    texts = {}
    for column in source.choose(relation.columns):
        kind = relation.types[column.at]
        if kind.id in _NESTED:
            raise InputError(
                f"Column {column.name!r} of {source.label} holds a {kind.id} in each row, but the {column.role} is "
                "one value. Unnest it first, for example with --query."
            )
        texts[column] = _as_text(Sql(f"#{column.at + 1}"), kind.id, is_name=column.is_name)
    return texts


def _as_text(column: Sql, kind: str, *, is_name: bool) -> Sql:
    """The text of a typed value, which depends on no setting of its connection."""
    text = f"CAST({column} AS VARCHAR)"
    if kind in ("float", "double") and is_name:  # pandas turns ids into floats as soon as one is missing
        return Sql(f"CASE WHEN NOT isnan({column}) THEN regexp_replace({text}, '\\.0$', '') END")
    if kind in ("float", "double", "decimal") and not is_name:
        return Sql(f"chr(31) || {text}")
    if kind.startswith("timestamp") and "zone" in kind:
        return Sql(f"CAST(timezone('UTC', {column}) AS VARCHAR) || 'Z'")
    if kind == "blob":  # some writers of Parquet do not mark text as text
        return Sql(f"coalesce(try(decode({column})), {text})")
    if kind == "boolean" and not is_name:
        return Sql(f"CAST(CAST({column} AS INTEGER) AS VARCHAR)")
    return Sql(text)
