"""Compresses a finished file as the name that it is about to get says."""

import importlib
import shutil
from pathlib import Path

import duckdb

from umepi_db.runtime.templates import literal

_MODULES = {".gz": "gzip", ".gzip": "gzip", ".bz2": "bz2", ".xz": "lzma"}
_ZSTANDARD = (".zst", ".zstd")
SUFFIXES = (*_MODULES, *_ZSTANDARD, ".zip")
_FRAME_BYTES = 2**24


def plain_name(path: Path) -> Path:
    """The name of what is inside: `a.csv` for `a.csv.gz`, and for `a.csv`."""
    return Path(path.stem if path.suffix.lower() in SUFFIXES else path.name)


def compressed(plain: Path, name: Path) -> Path:
    """A file beside `plain` that holds it as `name` promises; or `plain` itself, if that promises nothing."""
    suffix, packed = name.suffix.lower(), plain.with_name("packed")
    if suffix in _MODULES:
        with plain.open("rb") as source, importlib.import_module(_MODULES[suffix]).open(packed, "wb") as sink:
            shutil.copyfileobj(source, sink)
    elif suffix in _ZSTANDARD:
        _write_zstandard(plain, packed)
    elif suffix == ".zip":
        import zipfile

        with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
            archive.write(plain, name.stem)
    else:
        return plain
    return packed


def _write_zstandard(plain: Path, packed: Path) -> None:
    """By DuckDB, because Python has it only from 3.14 on. Frames may follow each other, so memory stays small."""
    frame = packed.with_name("frame")
    statement = f"COPY (SELECT $content::BLOB) TO {literal(str(frame))} (FORMAT blob, COMPRESSION zstd)"
    with duckdb.connect() as connection, plain.open("rb") as source, packed.open("wb") as sink:
        while (content := source.read(_FRAME_BYTES)) or not sink.tell():
            connection.execute(statement, {"content": content})
            sink.write(frame.read_bytes())
