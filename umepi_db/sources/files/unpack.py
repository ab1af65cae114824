"""Unpacks gzip, bzip2, xz and zstd files, and zip archives of one file."""

import contextlib
import importlib
import re
import sys
import zipfile
from collections.abc import Iterator
from pathlib import Path
from typing import IO

from umepi_db.core.errors import InputError
from umepi_db.sources.files.decode import LONGEST_LINE, line_too_long, starts_like_json
from umepi_db.sources.source import Source

_ZSTD = rb"\x28\xb5\x2f\xfd|[\x50-\x5f]\x2a\x4d\x18"  # a frame, or one to skip, with which pzstd starts
_MODULES = {
    rb"\x1f\x8b": "gzip",
    rb"BZh\d1AY&SY": "bz2",
    rb"\xfd7zXZ\0": "lzma",
    rb"PK\x03\x04": "zipfile",
    _ZSTD: "compression.zstd" if sys.version_info >= (3, 14) else "backports.zstd",
}
_WORKBOOK_PARTS = {"[Content_Types].xml", "mimetype"}


def unpacked(source: Source, path: Path, start: bytes) -> Path | None:
    """A scratch copy of what a packed file holds. None if the file is not packed."""
    module = next((module for magic, module in _MODULES.items() if re.match(magic, start)), None)
    if not module:
        return None
    with _damage(source):
        packed = _only_member(source, path) if module == "zipfile" else importlib.import_module(module).open(path)
    if not packed:
        return None
    copy = source.scratch("unpacked")
    with packed, copy.open("wb") as file:
        file.writelines(_chunks(source, packed))
    return copy


def _chunks(source: Source, packed: IO[bytes]) -> Iterator[bytes]:
    """A few kilobytes can unpack to a line of gigabytes, so text is refused as soon as a line is surely too long."""
    has_lines, open_line = None, 0
    while True:
        with _damage(source):
            chunk = packed.read(1 << 20)
        if not chunk:
            return
        if has_lines is None:  # binary formats have pairs of NULs, and XML needs no line ends
            is_xml = re.match(rb"[\s\0\xef\xbb\xbf\xfe\xff]*<", chunk)
            has_lines = not (b"\0\0" in chunk or is_xml or starts_like_json(chunk))
        open_line = 0 if b"\n" in chunk or b"\r" in chunk else open_line + len(chunk)
        if has_lines and open_line > 2 * LONGEST_LINE:  # UTF-16 takes two bytes for what UTF-8 has in one
            raise line_too_long(source, f"A line of {source.label}")
        yield chunk


def _only_member(source: Source, path: Path) -> IO[bytes] | None:
    with zipfile.ZipFile(path) as archive:
        if _WORKBOOK_PARTS & set(archive.namelist()):
            return None
        names = [name for name in archive.namelist() if not name.endswith("/") and not name.startswith("__MACOSX/")]
        if len(names) != 1:
            raise InputError(
                f"{source.label} is an archive of {len(names):,} files. Unpack it, and name those to read."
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
