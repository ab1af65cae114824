"""Reads Parquet files."""

import contextlib
from dataclasses import replace

from umepi_db.sources.files.locate import File, plainly_named
from umepi_db.sources.readers import frames, relations
from umepi_db.sources.source import Source, SourceSummary, blaming


def recognises(file: File) -> bool:
    return file.start.startswith(b"PAR1")


def read(source: Source, file: File) -> SourceSummary:
    work, path = source.work, str(plainly_named(source, file.path))
    with blaming(f"{source.label} as Parquet"):
        relation, types = relations.chosen(source, work.connection.sql(work.render("runtime/parquet:read", path=path)))
        found = replace(relations.read_own(source, relation, types), fingerprint=file.fingerprint())
        if not (name := found.columns.get("time")):
            return found
        is_int96, has_arrow_schema = work.row("sources/readers/parquet", path=path, name=name)
    zone = _zone(file, name) if has_arrow_schema and (relations.has_instants(types) or is_int96) else None
    return found.timed(is_utc=is_int96, zone=zone)


def _zone(file: File, name: str) -> str | None:
    """A frame that is saved as Parquet leaves its zone in an Arrow schema, which DuckDB does not read."""
    import polars as pl

    with contextlib.suppress(pl.exceptions.PolarsError, pl.exceptions.PanicException), file.path.open("rb") as opened:
        return frames.zone_of(pl.read_parquet_schema(opened).items(), name)
    return None
