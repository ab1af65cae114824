"""Reads Arrow IPC: files, which are also called Feather, and streams."""

import mmap
import struct
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from umepi_db.core.errors import InputError
from umepi_db.runtime.failures import first_line
from umepi_db.sources.columns import Column, numbered_repeats
from umepi_db.sources.files.locate import File
from umepi_db.sources.readers import frames, relations
from umepi_db.sources.readers.arrow_messages import FILE_MARK, STREAM_MARK, Field, Stream, streams
from umepi_db.sources.sample import MOST_COLUMNS, MOST_ROWS, Sample
from umepi_db.sources.source import Source, SourceSummary, blaming

_NESTED = (*relations.NESTED, "list view")
_UNREADABLE = ("interval", "run-end encoding", "wide decimal")


def recognises(file: File) -> bool:
    return file.start.startswith((FILE_MARK, STREAM_MARK))


def read(source: Source, file: File) -> SourceSummary:
    import polars as pl

    try:
        with file.path.open("rb") as opened, mmap.mmap(opened.fileno(), 0, access=mmap.ACCESS_READ) as data:
            parts = streams(data)
            fields = parts[0].fields()
            if any([field.name for field in part.fields()] != [field.name for field in fields] for part in parts[1:]):
                raise InputError(f"{source.label} holds Arrow streams with different columns. Save each on its own.")
            names = numbered_repeats([field.name for field in fields])
            columns = source.choose(names, lambda: _sample(source, parts))
            frame = pl.concat([_chosen(source, part, columns) for part in parts], how="vertical_relaxed")
    except (ValueError, struct.error, pl.exceptions.PolarsError, pl.exceptions.PanicException, OSError) as error:
        cause = "it is damaged or cut short" if isinstance(error, struct.error) else first_line(error)[:200]
        raise InputError(f"Cannot read {source.label} as Arrow IPC: {cause}") from error
    with blaming(source.label):
        relation, _ = frames.from_polars(source, frame, columns)
        found = relations.read_own(source, relation, relations.types_of(relation, columns))
    is_open = not parts[-1].is_closed
    warnings = (f"{source.label} lacks the mark that ends an Arrow stream, so it may be cut short.",) if is_open else ()
    zone = zone_of(fields, found.time_origin.column)
    return replace(found, fingerprint=file.fingerprint(), warnings=warnings).timed(zone=zone)


def zone_of(fields: Sequence[Field], name: str | None) -> str | None:
    return next((field.zone for field in fields if field.name.strip() == name), None)


def _chosen(source: Source, stream: Stream, columns: Sequence[Column]) -> Any:
    fields = stream.fields()
    for column in columns:
        if (kind := fields[column.at].kind) in _NESTED:
            raise InputError(relations.not_one_value(source, column, kind))
        if kind in _UNREADABLE:
            raise InputError(
                f"Column {column.name!r} of {source.label} has a type that cannot be read from a file ({kind}). Cast "
                "it to text, or open the file with pyarrow and pass its table."
            )
    values = _values(source, stream, sorted({column.at for column in columns}))
    return values[columns[0].at].to_frame().select(values[column.at].alias(column.alias) for column in columns)


def _values(source: Source, stream: Stream, kept: Sequence[int], most_rows: int | None = None) -> dict[int, Any]:
    """A polars series for each of these positions."""
    import polars as pl

    with source.scratch("arrow").open("w+b") as narrowed:
        stream.write(narrowed, kept, most_rows)
        narrowed.seek(0)
        values = dict(zip(kept, pl.read_ipc_stream(narrowed, n_rows=most_rows).get_columns(), strict=True))
    for at, field in enumerate(stream.fields()):
        if field.is_uuid and at in values:
            raw = values[at].ext.storage() if isinstance(values[at].dtype, pl.BaseExtension) else values[at]
            values[at] = raw.bin.encode("hex").str.replace(r"(.{8})(.{4})(.{4})(.{4})", "$1-$2-$3-$4-")
    return values


def _sample(source: Source, parts: Sequence[Stream]) -> Sample:
    import polars as pl

    fields = parts[0].fields()[:MOST_COLUMNS]
    plain = [at for at, field in enumerate(fields) if field.kind not in (*_NESTED, *_UNREADABLE)]
    try:
        values = _values(source, parts[0], plain, MOST_ROWS + 1)
    except (pl.exceptions.PolarsError, pl.exceptions.PanicException):  # a column that plays no role may be unreadable
        return Sample()
    sample = frames.polars_sample(pl.select(pl.lit(values.get(at)).alias(str(at)) for at in range(len(fields))))
    return replace(sample, extent="start") if len(parts) > 1 else sample
