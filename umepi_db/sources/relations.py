"""Reads whatever DuckDB sees as a typed relation: Parquet files, frames, and tables of a DuckDB database."""

import functools
import sys
from pathlib import Path
from typing import Any

import duckdb

from umepi_db.core.errors import InputError
from umepi_db.runtime.templates import Sql, identifier
from umepi_db.sources.intake import NAME_ROLES, Intake, blaming, cell_text

_NESTED = ("list", "array", "struct", "map", "union")


class _Stream:
    """Hides a frame's type from DuckDB, which would otherwise convert it through pyarrow."""

    def __init__(self, frame: Any) -> None:
        self._frame = frame

    def __arrow_c_stream__(self, requested_schema: object = None) -> object:
        return self._frame.__arrow_c_stream__()


def is_frame(source: object) -> bool:
    return hasattr(source, "__arrow_c_stream__") or _is_a(source, "polars", "LazyFrame")


def read_frame(intake: Intake, frame: Any) -> None:
    connection = intake.work.connection
    with blaming(intake.label):
        if _is_a(frame, "pandas", "DataFrame"):
            relation = connection.from_df(_pandas_columns(intake, frame))
        elif _is_a(frame, "polars", "DataFrame") or _is_a(frame, "polars", "LazyFrame"):
            relation = connection.from_arrow(_Stream(_polars_columns(intake, frame)))
        else:
            relation = connection.from_arrow(frame)
        read_own_relation(intake, relation)


def read_parquet(intake: Intake, path: Path) -> None:
    with blaming(f"{intake.label} as Parquet"):
        scan = intake.work.render("runtime/parquet:read", path=str(path))
        read_own_relation(intake, intake.work.connection.sql(scan))


def read_own_relation(intake: Intake, relation: duckdb.DuckDBPyRelation) -> None:
    """Read a relation of the workspace's connection."""
    cells = _cells(intake, relation)
    relation.create_view("incoming")
    intake.take(Sql("incoming"), cells)
    intake.work.connection.execute("DROP VIEW incoming")


def carry_relation(intake: Intake, relation: duckdb.DuckDBPyRelation) -> None:
    """Copy a relation of any connection to a scratch file. Nothing is created or set on that connection."""
    cells = _cells(intake, relation)
    texts = relation.project(", ".join(f"{text} AS {identifier(role)}" for role, text in cells.items()))
    texts.write_parquet(str(intake.scratch("parquet")))


def read_carried(intake: Intake) -> None:
    scan = intake.work.render("runtime/parquet:read", path=str(intake.scratch("parquet")))
    intake.take(Sql(f"({scan})"), {role: identifier(role) for role in intake.columns})


def _is_a(value: object, module: str, name: str) -> bool:
    """Without importing the module: a value cannot be of a class that nobody has imported."""
    return module in sys.modules and isinstance(value, getattr(sys.modules[module], name))


def _polars_columns(intake: Intake, frame: Any) -> Any:
    import polars as pl

    try:
        schema = frame.collect_schema()
        names = schema.names()
        chosen = [pl.nth(at) for at in dict.fromkeys(intake.choose(names).values())]
        frame = frame.lazy().select(chosen).collect()
        # Arrow has no type that DuckDB reads for these.
        return frame.with_columns(pl.col(pl.Int128, pl.UInt128, pl.Float16).cast(pl.String))
    except pl.exceptions.PolarsError as error:
        raise InputError(f"Cannot read {intake.label}: {str(error).splitlines()[0]}") from error


def _pandas_columns(intake: Intake, frame: Any) -> Any:
    if any(name is not None and name not in frame.columns for name in frame.index.names):
        frame = frame.reset_index(allow_duplicates=True)
    names = [str(name) for name in frame.columns]
    roles = intake.choose(names)
    positions = list(dict.fromkeys(roles.values()))
    frame = frame.iloc[:, positions].set_axis([names[at] for at in positions], axis="columns")
    for name, kind in frame.dtypes.items():
        # DuckDB would pick one type for a column of objects from a sample, and round or refuse the rest.
        if kind == "object" or str(kind).startswith("period"):
            is_name = any(names[roles[role]] == name for role in NAME_ROLES if role in roles)
            as_text = functools.partial(cell_text, marks_numbers=not is_name)
            frame[name] = frame[name].map(as_text, na_action="ignore").astype("string")
    return frame


def _cells(intake: Intake, relation: duckdb.DuckDBPyRelation) -> dict[str, Sql]:
    roles = intake.choose(relation.columns)
    cells = {}
    for role, at in roles.items():
        kind = relation.types[at]
        if kind.id in _NESTED:
            raise InputError(
                f"Column {relation.columns[at]!r} of {intake.label} holds a {kind.id} in each row, but the {role} is "
                "one value. Unnest it first, for example with --query."
            )
        cells[role] = _as_text(Sql(f"#{at + 1}"), kind.id, is_name=role in NAME_ROLES)
    return cells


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
