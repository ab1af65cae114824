"""Reads Arrow IPC: files, which are also called Feather, and streams."""

import itertools
import mmap
import struct
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import duckdb

from umepi_db.core.errors import InputError
from umepi_db.runtime.failures import first_line
from umepi_db.sources.columns import Column, numbered_repeats
from umepi_db.sources.files.locate import File
from umepi_db.sources.readers import frames, periods, relations
from umepi_db.sources.readers.arrow_columns import decode
from umepi_db.sources.readers.arrow_messages import FILE_MARK, STREAM_MARK, Field, Stream, streams
from umepi_db.sources.sample import MOST_COLUMNS, MOST_ROWS, Sample
from umepi_db.sources.source import Source, SourceSummary, blaming

_NESTED = (*relations.NESTED, "list view")
_UNREADABLE = ("interval", "run-end encoding", "wide decimal")
_CONTENTS = {
    **dict.fromkeys(("integer", "float", "decimal"), "numbers"),
    **dict.fromkeys(("text", "text view", "binary", "binary view", "fixed binary"), "text"),
    **dict.fromkeys(("date", "timestamp"), "dates or timestamps with no zone"),
    "time": "times of day",
}
"""The types of one content may be joined, because their values mean the same as text."""


def recognises(file: File) -> bool:
    return file.start.startswith((FILE_MARK, STREAM_MARK))


def read(source: Source, file: File) -> SourceSummary:
    import polars as pl

    try:
        with file.path.open("rb") as opened, mmap.mmap(opened.fileno(), 0, access=mmap.ACCESS_READ) as data:
            parts = streams(data)
            names = [field.name for field in parts[0].fields]
            if any([field.name for field in part.fields] != names for part in parts):
                raise InputError(f"{source.label} holds Arrow streams with different columns. Save each on its own.")
            columns = source.choose(numbered_repeats(names), lambda: _sample(source, parts))
            for column in columns:
                _check_types(source, column, [part.fields[column.at] for part in parts])
            tables = [
                (pl.DataFrame({each.alias: decode(part, part.fields[each.at]) for each in columns}), part.fields)
                for part in parts
            ]
    except (ValueError, struct.error, pl.exceptions.PolarsError, pl.exceptions.PanicException, OSError) as error:
        cause = "it is damaged or cut short" if isinstance(error, struct.error) else first_line(error)[:200]
        raise InputError(f"Cannot read {source.label} as Arrow IPC: {cause}") from error
    # Streams of different types are taken one by one, because a type that they have in common may round their values.
    runs = itertools.groupby(tables, lambda table: (table[0].schema, _frequencies(table[1])))
    taken = [_take(source, pl.concat(frame for frame, _ in run), columns, found) for (_, found), run in runs]
    is_open = not parts[-1].is_closed
    warnings = (f"{source.label} lacks the mark that ends an Arrow stream, so it may be cut short.",) if is_open else ()
    return replace(
        taken[-1],
        rows=sum(each.rows for each in taken),
        text_roles=frozenset.intersection(*(each.text_roles for each in taken)),
        fingerprint=file.fingerprint(),
        warnings=warnings,
    ).timed(zone=zone_of([field for part in parts for field in part.fields], taken[-1].time_origin.column))


def zone_of(fields: Sequence[Field], name: str | None) -> str | None:
    return next((frames.zone_name(field.zone) for field in fields if field.zone and field.name.strip() == name), None)


def _frequencies(fields: Sequence[Field]) -> periods.Frequencies:
    return {at: field.frequency for at, field in enumerate(fields)}


def _check_types(source: Source, column: Column, fields: Sequence[Field]) -> None:
    """These are the column's fields in all streams."""
    for field in fields:
        if field.kind in _NESTED:
            raise InputError(relations.not_one_value(source, column, field.kind))
        if field.kind in _UNREADABLE:
            raise InputError(
                f"Column {column.name!r} of {source.label} has a type that cannot be read from a file ({field.kind}). "
                "Cast it to text, or open the file with pyarrow and pass its table."
            )
    first, *others = dict.fromkeys(_content(field) for field in fields if field.kind != "null") or [""]
    if others:
        raise InputError(
            f"Column {column.name!r} of {source.label} holds {first} in one Arrow stream and {others[0]} in another. "
            "Give it the same type in all of them."
        )


def _content(field: Field) -> str:
    if field.frequency:
        return "periods"
    return "timestamps with a zone" if field.zone else _CONTENTS.get(field.kind, f"{field.kind}s")


def _take(source: Source, frame: Any, columns: list[Column], frequencies: periods.Frequencies) -> SourceSummary:
    with blaming(source.label):
        relation, _ = frames.from_polars(source, frame, columns, frequencies)
        return relations.read_own(source, relation, relations.types_of(relation, columns))


def _sample(source: Source, parts: Sequence[Stream]) -> Sample:
    import polars as pl

    def head(field: Field) -> Any:
        is_plain = field.kind not in (*_NESTED, *_UNREADABLE)
        return pl.lit(decode(parts[0], field, MOST_ROWS + 1).head(MOST_ROWS + 1) if is_plain else None)

    fields = parts[0].fields[:MOST_COLUMNS]
    columns = [Column("sampled", "name", at, field.name) for at, field in enumerate(fields)]
    try:
        frame = pl.select(head(field).alias(column.alias) for field, column in zip(fields, columns, strict=True))
        # DuckDB makes the texts, because polars panics on a date that is out of its range.
        sample = relations.sample(source, frames.from_polars(source, frame, columns, {})[0], _frequencies(fields))
    except (ValueError, struct.error, pl.exceptions.PolarsError, duckdb.Error):
        return Sample()  # a column that plays no role may be unreadable
    return replace(sample, extent="start") if len(parts) > 1 else sample
