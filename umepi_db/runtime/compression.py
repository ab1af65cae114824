"""Compresses a finished file if its name ends in .gz or the like."""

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
    """A copy of `plain`, compressed as the suffix of `name` says. With any other suffix, `plain` itself."""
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
    """Uses DuckDB, because Python has Zstandard only from 3.14 on. Writing frame by frame keeps memory small."""
    frame = packed.with_name("frame")
    statement = f"COPY (SELECT $content::BLOB) TO {literal(str(frame))} (FORMAT blob, COMPRESSION zstd)"
    with duckdb.connect() as connection, plain.open("rb") as source, packed.open("wb") as sink:
        while (content := source.read(_FRAME_BYTES)) or not sink.tell():
            connection.execute(statement, {"content": content})
            sink.write(frame.read_bytes())
