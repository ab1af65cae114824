"""Reads polars, pandas and Arrow frames. Only the columns that play a role are handed to DuckDB."""

import contextlib
import importlib.util
import json
import re
import sys
from collections.abc import Collection
from typing import Any

import duckdb

from umepi_db.core.errors import InputError
from umepi_db.runtime.failures import first_line
from umepi_db.sources.cells import cell_text
from umepi_db.sources.columns import Column, numbered_repeats
from umepi_db.sources.readers import periods, relations
from umepi_db.sources.sample import MOST_COLUMNS, MOST_ROWS, Sample, sample_of
from umepi_db.sources.source import Source, SourceSummary, blaming

# DuckDB would pick one type for a column of objects from a sample, and round or refuse the rest.
_PANDAS_AS_OBJECTS = re.compile(r"object|category|period|interval|complex|Sparse|decimal256")

Chosen = tuple[duckdb.DuckDBPyRelation, dict[Column, Any]]
"""A relation of the chosen columns under their aliases, and the type that each has in its frame."""


class _Stream:
    """Hides a frame's type from DuckDB, which would otherwise convert it through pyarrow."""

    def __init__(self, frame: Any) -> None:
        self._frame = frame

    def __arrow_c_stream__(self, requested_schema: object = None) -> object:
        return self._frame.__arrow_c_stream__()


def is_frame(source: object) -> bool:
    return hasattr(source, "__arrow_c_stream__") or _is_a(source, "polars", "LazyFrame")


def collected(frame: Any) -> Any:
    """A stream of Arrow batches as a frame, which can be read again. Anything else stays as it is."""
    if hasattr(frame, "__len__") or _is_a(frame, "polars", "LazyFrame"):
        return frame
    return frame.read_all() if hasattr(frame, "read_all") else importlib.import_module("polars").DataFrame(frame)


def read(source: Source, frame: Any) -> SourceSummary:
    with blaming(source.label):
        if _is_a(frame, "pandas", "DataFrame"):
            relation, types = _from_pandas(source, frame)
        elif _is_a(frame, "polars", "DataFrame") or _is_a(frame, "polars", "LazyFrame"):
            relation, types = from_polars(source, *_polars_columns(source, frame))
        elif importlib.util.find_spec("pyarrow"):
            relation, types = _from_arrow(source, frame)
        else:
            return relations.read_own(source, *relations.chosen(source, source.work.connection.from_arrow(frame)))
        found = relations.read_own(source, relation, relations.types_of(relation, list(types)))
    time_type = next((kind for column, kind in types.items() if column.name == found.time_origin.column), None)
    return found.timed(zone=_zone_of(time_type))


def _zone_of(kind: Any) -> str | None:
    """The zone that a polars, pandas or Arrow type carries."""
    kind = getattr(kind, "pyarrow_dtype", kind)
    kind = getattr(kind, "value_type", kind)
    zone = getattr(kind, "time_zone", None) or getattr(kind, "tz", None)
    return zone_name(str(zone)) if zone else None


def zone_name(written: str) -> str:
    return "UTC" if written.upper() == "Z" else written


def _is_a(value: object, module: str, name: str) -> bool:
    """Without importing the module: a value cannot be of a class that nobody has imported."""
    return module in sys.modules and isinstance(value, getattr(sys.modules[module], name))


def _polars_columns(source: Source, frame: Any) -> tuple[Any, list[Column], periods.Frequencies]:
    """Only the columns that play a role, under their aliases."""
    import polars as pl

    try:
        is_lazy, schema = isinstance(frame, pl.LazyFrame), frame.collect_schema()
        frequencies = {
            at: periods.frequency(kind.ext_name(), kind.ext_metadata())
            for at, kind in enumerate(schema.dtypes())
            if isinstance(kind, pl.BaseExtension)
        }
        frame = frame.lazy().with_columns(pl.nth(at).ext.storage() for at, found in frequencies.items() if found)
        columns = source.choose(
            schema.names(),
            lambda: periods.in_sample(source, _polars_sample(frame), frequencies),
            can_read_twice=not is_lazy,
        )
        return frame.select(pl.nth(column.at).alias(column.alias) for column in columns).collect(), columns, frequencies
    except pl.exceptions.PolarsError as error:
        raise InputError(f"Cannot read {source.label}: {first_line(error)}") from error


def _polars_sample(frame: Any) -> Sample:
    import polars as pl

    def texts(values: pl.Series) -> list[object]:
        with contextlib.suppress(pl.exceptions.PolarsError):
            if not (values.dtype.is_nested() or values.dtype.is_temporal() or values.dtype == pl.Object):
                return values.cast(pl.String).to_list()
            return values.dt.to_string().to_list() if values.dtype.is_temporal() else values.to_list()
        return [None] * len(values)

    head = frame.lazy().head(MOST_ROWS + 1).collect()
    return sample_of(zip(*map(texts, head.get_columns()[:MOST_COLUMNS]), strict=True))


def from_polars(source: Source, frame: Any, columns: list[Column], frequencies: periods.Frequencies) -> Chosen:
    """The frame has the chosen columns under their aliases, and periods as their ordinals."""
    import polars as pl

    def readable(column: Column, values: pl.Series) -> pl.Series:
        if values.dtype == pl.Object:
            return pl.Series(values.name, [_object_text(source, column, value) for value in values], pl.String)
        if values.dtype.is_nested() and not source.wanted.takes_nested:
            raise InputError(relations.not_one_value(source, column, values.dtype.base_type().__name__.lower()))
        if values.dtype == pl.Float16:
            return values.cast(pl.String).cast(pl.Float64)
        return values.cast(pl.String) if values.dtype in (pl.Int128, pl.UInt128, pl.Null) else values

    frame = pl.DataFrame([readable(column, frame[column.alias]) for column in columns])
    relation = periods.as_text(source, source.work.connection.from_arrow(_Stream(frame)), columns, frequencies)
    return relation, dict(zip(columns, frame.dtypes, strict=True))


def _from_pandas(source: Source, frame: Any) -> Chosen:
    if any(name is not None and name not in frame.columns for name in frame.index.names):
        frame = frame.reset_index(allow_duplicates=True)

    def draw() -> Sample:
        with contextlib.suppress(Exception):  # a column that plays no role may hold any object
            head = frame.iloc[: MOST_ROWS + 1, :MOST_COLUMNS].astype(object)
            return sample_of(map(_period_start, row) for row in head.itertuples(index=False, name=None))
        return Sample()

    columns = source.choose([str(name) for name in frame.columns], draw)
    frame = frame.iloc[:, [column.at for column in columns]].set_axis([column.alias for column in columns], axis=1)
    for column in columns:
        frame[column.alias] = _readable_pandas(source, column, frame[column.alias])
    return source.work.connection.from_df(frame), dict(zip(columns, frame.dtypes, strict=True))


def _readable_pandas(source: Source, column: Column, values: Any) -> Any:
    if "pandas.period" in str(values.dtype):  # backed by Arrow, it would yield ordinals
        values = values.array.__arrow_array__().to_pandas().set_axis(values.index)
    if values.dtype == "category":
        categories = values.cat.categories
        if categories.inferred_type == "string":
            return values
        if categories.dtype.kind in "fmM":
            return _readable_pandas(source, column, values.astype(categories.dtype))
    if str(values.dtype) in ("float16", "halffloat[pyarrow]"):
        return values.astype("float16").astype(str).astype("float64")
    if not _PANDAS_AS_OBJECTS.match(str(values.dtype)):
        return values
    texts = values.astype(object).map(lambda value: _object_text(source, column, value), na_action="ignore")
    return texts.astype("string")


def _from_arrow(source: Source, frame: Any) -> Chosen:
    import pyarrow as pa  # type: ignore[import-untyped]

    def readable(column: Column, values: Any) -> Any:
        if pa.types.is_run_end_encoded(values.type):
            return readable(column, importlib.import_module("pyarrow.compute").run_end_decode(values))
        if frequencies[column.at] and pa.types.is_dictionary(values.type):
            return readable(column, values.dictionary.take(values.indices))
        if frequencies[column.at]:
            return getattr(values, "storage", values)
        if pa.types.is_float16(values.type):
            return values.cast(pa.string()).cast(pa.float64())
        if pa.types.is_decimal256(values.type):
            return pa.array([_object_text(source, column, value) for value in values.to_pylist()], pa.string())
        return values.cast(pa.string()) if pa.types.is_null(values.type) else values

    def narrowed(batch: Any) -> Any:
        return pa.record_batch({column.alias: readable(column, batch.column(column.at)) for column in columns})

    def texts(values: Any) -> list[object]:
        with contextlib.suppress(pa.ArrowException):
            return list(values.cast(pa.string()).to_pylist())
        return [None] * len(values)

    def draw() -> Sample:
        heads = (batch.slice(0, MOST_ROWS + 1) for batch in (frame.to_batches() if is_table else batches))
        rows = (row for head in heads for row in zip(*map(texts, head.columns[:MOST_COLUMNS]), strict=True))
        return periods.in_sample(source, sample_of(rows), frequencies)

    is_table = isinstance(frame, pa.Table)
    try:
        batches = pa.RecordBatchReader.from_stream(frame)
        frequencies = dict(enumerate(map(_arrow_frequency, batches.schema)))
        columns = source.choose(numbered_repeats(batches.schema.names), draw, can_read_twice=is_table)
        types = {column: batches.schema.field(column.at).type for column in columns}
        schema = pa.schema((column.alias, readable(column, pa.nulls(0, kind)).type) for column, kind in types.items())
    except pa.ArrowException as error:
        raise InputError(f"Cannot read {source.label}: {first_line(error)}") from error
    stream = pa.RecordBatchReader.from_batches(schema, map(narrowed, batches))
    relation = source.work.connection.from_arrow(stream.__arrow_c_stream__())
    return periods.as_text(source, relation, columns, frequencies), types


def _arrow_frequency(field: Any) -> str | None:
    """Periods have a type of their own once pandas has registered it. Until then, only the field's metadata tells."""
    kind = getattr(field.type, "value_type", field.type)
    if hasattr(kind, "__arrow_ext_serialize__"):
        return periods.frequency(kind.extension_name, kind.__arrow_ext_serialize__().decode(errors="replace"))
    return periods.frequency(*periods.extension(field.metadata or {}))


def _period_start(value: Any) -> object:
    """The first day of a quarter or a week. What pandas writes for any other period can be read as a time."""
    is_long = _is_a(value, "pandas", "Period") and value.freqstr.lstrip("0123456789")[0] in "QW"
    return value.asfreq("D", "start") if is_long else value


def _object_text(source: Source, column: Column, value: object) -> str | None:
    if isinstance(value, str):
        return str(value)
    if isinstance(value, bytes | bytearray):
        return value.decode(errors="backslashreplace")
    is_key = isinstance(value, tuple) and column.kind == "key"
    if isinstance(value, Collection) and source.wanted.takes_nested:
        return json.dumps(value, default=lambda part: part.tolist() if hasattr(part, "tolist") else str(part))
    if isinstance(value, Collection) and not is_key:
        raise InputError(relations.not_one_value(source, column, "dict" if isinstance(value, dict) else "list"))
    if value is None or (isinstance(value, float) and value != value):
        return None
    value = _period_start(value) if column.kind == "time" else value
    text = cell_text(value, marks_numbers=not column.is_name)
    if text.endswith(">") and re.search(r" at 0x[0-9a-fA-F]+", text):
        raise InputError(
            f"Column {column.name!r} of {source.label} holds objects of type {type(value).__name__}, which have no "
            "text but their address in memory. Convert them to text first."
        )
    return text
