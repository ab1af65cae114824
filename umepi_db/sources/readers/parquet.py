"""Reads Parquet files."""

import base64
import contextlib
import struct
from dataclasses import replace

from umepi_db.sources.files.locate import File, plainly_named
from umepi_db.sources.readers import arrow, relations
from umepi_db.sources.readers.arrow_messages import STREAM_MARK, streams
from umepi_db.sources.source import Source, SourceSummary, blaming


def recognises(file: File) -> bool:
    return file.start.startswith(b"PAR1")


def read(source: Source, file: File) -> SourceSummary:
    work, path = source.work, str(plainly_named(source, file.path))
    with blaming(f"{source.label} as Parquet"):
        whole = work.connection.sql(work.render("runtime/parquet:read", path=path))
        relation, types = relations.chosen(source, whole, can_read_twice=True)
        found = replace(relations.read_own(source, relation, types), fingerprint=file.fingerprint())
        if not (name := found.time_origin.column):
            return found
        is_int96, arrow_schema = work.row("sources/readers/parquet", path=path, name=name)
    zone = _zone(arrow_schema, name) if arrow_schema and (relations.has_instants(types) or is_int96) else None
    return found.timed(is_utc=is_int96, zone=zone)


def _zone(arrow_schema: bytes, name: str) -> str | None:
    """A frame that is saved as Parquet leaves its zone in an Arrow schema, which DuckDB does not read."""
    with contextlib.suppress(ValueError, struct.error):
        message = base64.b64decode(arrow_schema)
        marked = message if message.startswith(STREAM_MARK) else STREAM_MARK + message  # as it was before 2019
        return arrow.zone_of(streams(marked)[0].fields(), name)
    return None
