"""Reads polars, pandas and Arrow frames."""

import functools
import sys
from collections.abc import Iterable
from typing import Any

from umepi_db.core.errors import InputError
from umepi_db.sources.cells import cell_text
from umepi_db.sources.readers import relations
from umepi_db.sources.source import Found, Source, blaming


class _Stream:
    """Hides a frame's type from DuckDB, which would otherwise convert it through pyarrow."""

    def __init__(self, frame: Any) -> None:
        self._frame = frame

    def __arrow_c_stream__(self, requested_schema: object = None) -> object:
        return self._frame.__arrow_c_stream__()


def is_frame(source: object) -> bool:
    return hasattr(source, "__arrow_c_stream__") or _is_a(source, "polars", "LazyFrame")


def read(source: Source, frame: Any) -> Found:
    connection = source.work.connection
    with blaming(source.label):
        if _is_a(frame, "pandas", "DataFrame"):
            frame = _pandas_columns(source, frame)
            relation, types = connection.from_df(frame), frame.dtypes.items()
        elif _is_a(frame, "polars", "DataFrame") or _is_a(frame, "polars", "LazyFrame"):
            frame = _polars_columns(source, frame)
            relation, types = connection.from_arrow(_Stream(frame)), frame.schema.items()
        else:
            relation, types = connection.from_arrow(frame), _arrow_types(frame)
        found = relations.read_own(source, relation)
    return found.timed(zone=zone_of(types, found.columns.get("time")))


def zone_of(types: Iterable[tuple[str, Any]], name: str | None) -> str | None:
    """The zone of a column, from the names and the polars, pandas or Arrow types of all."""
    kind = next((kind for column, kind in types if column.strip() == name), None)
    kind = getattr(kind, "pyarrow_dtype", kind)
    zone = getattr(kind, "time_zone", None) or getattr(kind, "tz", None)
    return str(zone) if zone else None


def _arrow_types(frame: Any) -> list[tuple[str, Any]]:
    schema = getattr(frame, "schema", None)
    return list(zip(getattr(schema, "names", ()), getattr(schema, "types", ()), strict=False))


def _is_a(value: object, module: str, name: str) -> bool:
    """Without importing the module: a value cannot be of a class that nobody has imported."""
    return module in sys.modules and isinstance(value, getattr(sys.modules[module], name))


def _polars_columns(source: Source, frame: Any) -> Any:
    import polars as pl

    try:
        schema = frame.collect_schema()
        names = schema.names()
        chosen = [pl.nth(at) for at in dict.fromkeys(column.at for column in source.choose(names))]
        frame = frame.lazy().select(chosen).collect()
        # Arrow has no type that DuckDB reads for these.
        return frame.with_columns(pl.col(pl.Int128, pl.UInt128, pl.Float16).cast(pl.String))
    except pl.exceptions.PolarsError as error:
        raise InputError(f"Cannot read {source.label}: {str(error).splitlines()[0]}") from error


def _pandas_columns(source: Source, frame: Any) -> Any:
    if any(name is not None and name not in frame.columns for name in frame.index.names):
        frame = frame.reset_index(allow_duplicates=True)
    names = [str(name) for name in frame.columns]
    columns = source.choose(names)
    positions = list(dict.fromkeys(column.at for column in columns))
    frame = frame.iloc[:, positions].set_axis([names[at] for at in positions], axis="columns")
    for name, kind in frame.dtypes.items():
        # DuckDB would pick one type for a column of objects from a sample, and round or refuse the rest.
        if kind == "object" or str(kind).startswith("period"):
            is_name = any(column.is_name and names[column.at] == name for column in columns)
            as_text = functools.partial(cell_text, marks_numbers=not is_name)
            frame[name] = frame[name].map(as_text, na_action="ignore").astype("string")
    return frame
