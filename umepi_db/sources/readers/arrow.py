"""Reads Arrow IPC: files, which are also called Feather, and streams."""

import os
from dataclasses import replace

from umepi_db.core.errors import InputError
from umepi_db.runtime.failures import first_line
from umepi_db.sources.files.locate import File
from umepi_db.sources.readers import frames
from umepi_db.sources.source import Source, SourceSummary

_FILE, _STREAM = b"ARROW1\0\0", b"\xff\xff\xff\xff"
_END = _STREAM + bytes(4)


def recognises(file: File) -> bool:
    return file.start.startswith((_FILE, _STREAM))


def read(source: Source, file: File) -> SourceSummary:
    import polars as pl

    try:
        with file.path.open("rb") as opened:
            frame = pl.read_ipc_stream(opened) if file.start.startswith(_STREAM) else pl.scan_ipc(opened)
            found = frames.read(source, frame)
            opened.seek(-len(_END), os.SEEK_END)
            is_open = file.start.startswith(_STREAM) and opened.read() != _END
    except (pl.exceptions.PolarsError, pl.exceptions.PanicException, OSError) as error:
        raise InputError(f"Cannot read {source.label} as Arrow IPC: {first_line(error)[:200]}") from error
    warnings = (f"{source.label} lacks the mark that ends an Arrow stream, so it may be cut short.",) if is_open else ()
    return replace(found, fingerprint=file.fingerprint(), warnings=warnings)
