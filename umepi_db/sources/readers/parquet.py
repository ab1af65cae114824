"""Reads Parquet files."""

import hashlib
from dataclasses import replace

from umepi_db.sources.files.locate import File, plainly_named
from umepi_db.sources.readers import relations
from umepi_db.sources.source import Found, Source, blaming


def recognises(file: File) -> bool:
    return file.start.startswith(b"PAR1")


def read(source: Source, file: File) -> Found:
    with file.path.open("rb") as opened:
        fingerprint = "sha256:" + hashlib.file_digest(opened, "sha256").hexdigest()
    with blaming(f"{source.label} as Parquet"):
        scan = source.work.render("runtime/parquet:read", path=str(plainly_named(source, file.path)))
        return replace(relations.read_own(source, source.work.connection.sql(scan)), fingerprint=fingerprint)
