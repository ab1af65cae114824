"""Reads Parquet files."""

import base64
import contextlib
import struct
from dataclasses import replace

from umepi_db.sources.files.locate import File, plainly_named
from umepi_db.sources.readers import arrow, relations
from umepi_db.sources.readers.arrow_messages import STREAM_MARK, Field, streams
from umepi_db.sources.source import Source, SourceSummary, blaming


def recognises(file: File) -> bool:
    return file.start.startswith(b"PAR1")


def read(source: Source, file: File) -> SourceSummary:
    work, path = source.work, str(plainly_named(source, file.path))
    with blaming(f"{source.label} as Parquet"):
        whole = work.connection.sql(work.render("runtime/parquet:read", path=path))
        fields = _arrow_fields(work.row("sources/readers/parquet:arrow_schema", path=path)[0] or b"")
        # A program that changes a file's columns may pass on the old schema.
        kinds, saved = whole.types, {field.name: field.frequency for field in fields}
        frequencies = {at: saved.get(name) for at, name in enumerate(whole.columns) if kinds[at].id == "bigint"}
        relation, types = relations.chosen(source, whole, can_read_twice=True, frequencies=frequencies)
        found = replace(relations.read_own(source, relation, types), fingerprint=file.fingerprint())
        if not (name := found.time_origin.column):
            return found
        (is_int96,) = work.row("sources/readers/parquet:is_int96", path=path, name=name)
    zone = arrow.zone_of(fields, name) if relations.has_instants(types) or is_int96 else None
    return found.timed(is_utc=is_int96, zone=zone)


def _arrow_fields(arrow_schema: bytes) -> list[Field]:
    """A frame that is saved as Parquet leaves its zones and periods in an Arrow schema, which DuckDB does not read."""
    with contextlib.suppress(ValueError, struct.error):
        message = base64.b64decode(arrow_schema)
        marked = message if message.startswith(STREAM_MARK) else STREAM_MARK + message  # as it was before 2019
        return streams(marked)[0].fields
    return []
