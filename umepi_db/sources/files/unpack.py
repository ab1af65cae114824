"""Unpacks gzip, bzip2, xz and zstd files, and zip archives of one file."""

import contextlib
import importlib
import re
import zipfile
from collections.abc import Iterator
from pathlib import Path
from typing import IO

from umepi_db.core.errors import InputError
from umepi_db.runtime.failures import first_line
from umepi_db.sources.source import Source

_MODULES = {rb"\x1f\x8b": "gzip", rb"BZh\d1AY&SY": "bz2", rb"\xfd7zXZ\0": "lzma", rb"PK\x03\x04": "zipfile"}
_ZSTD = rb"\x28\xb5\x2f\xfd|[\x50-\x5f]\x2a\x4d\x18"  # a frame, or one to skip, with which pzstd starts
_WORKBOOK_PARTS = {"[Content_Types].xml", "mimetype"}


def unpacked(source: Source, path: Path, start: bytes) -> Path | None:
    """A scratch copy of what a packed file holds. None if the file is not packed."""
    if re.match(_ZSTD, start):
        return _unpacked_zstd(source, path)
    module = next((module for magic, module in _MODULES.items() if re.match(magic, start)), None)
    if not module:
        return None
    with _damage(source):
        packed = _only_member(source, path) if module == "zipfile" else importlib.import_module(module).open(path)
    if not packed:
        return None
    copy = source.scratch("unpacked")
    with packed, copy.open("wb") as file:
        while True:
            with _damage(source):
                chunk = packed.read(1 << 20)
            if not chunk:
                return copy
            file.write(chunk)


def _unpacked_zstd(source: Source, path: Path) -> Path:
    """By polars, which takes only lines of UTF-8. DuckDB would not notice a file that is cut short."""
    import polars as pl

    copy = source.scratch("unpacked")
    try:
        with path.open("rb") as file:
            pl.scan_lines(file).sink_csv(copy, include_header=False, quote_style="never")
    except (pl.exceptions.PolarsError, OSError) as error:
        raise InputError(
            f"Cannot unpack {source.label}, which is damaged, cut short or not UTF-8 text: "
            f"{first_line(error)}. If it is whole, unpack it first, or pipe it from `zstd -dc` to `load -`."
        ) from error
    return copy


def _only_member(source: Source, path: Path) -> IO[bytes] | None:
    with zipfile.ZipFile(path) as archive:
        if _WORKBOOK_PARTS & set(archive.namelist()):
            return None
        names = [name for name in archive.namelist() if not name.endswith("/") and not name.startswith("__MACOSX/")]
        if len(names) != 1:
            raise InputError(
                f"{source.label} is an archive of {len(names):,} files. Unpack it, and name those to load."
            )
        return archive.open(names[0])


@contextlib.contextmanager
def _damage(source: Source) -> Iterator[None]:
    try:
        yield
    except (InputError, MemoryError):
        raise
    except Exception as error:  # each codec has errors of its own, with no common base
        raise InputError(f"Cannot unpack {source.label}, which is damaged or cut short: {error}.") from error
