"""Finds files, unpacks them, tells their format and hands each to its reader."""

import glob
import hashlib
import os
import re
import shutil
import zlib
from pathlib import Path
from typing import IO, Any

from umepi_db._errors import InputError, did_you_mean
from umepi_db.sources.delimited import read_delimited
from umepi_db.sources.intake import Intake, blaming
from umepi_db.sources.relations import read_parquet
from umepi_db.sources.spmf import looks_like_spmf, read_spmf
from umepi_db.sources.text import decoded

_PACKERS = {b"\x1f\x8b": "gzip", b"BZh91AY&SY": "bz2", b"\xfd7zXZ\0": "lzma"}


def matching_files(pattern: str) -> list[str]:
    """A name that exists is that file, whatever characters it holds. Any other may be a glob."""
    path = os.path.expanduser(pattern)  # noqa: PTH111
    if "\0" in path:
        raise InputError(f"There is no file {pattern!r}.")
    if os.path.isdir(path):  # noqa: PTH112
        raise InputError(f"{pattern} is a folder. Name its files, for example '{Path(pattern) / '*.csv'}'.")
    if os.path.exists(path):  # noqa: PTH110
        return [path]
    if found := sorted(name for name in glob.glob(path, recursive=True) if Path(name).is_file()):  # noqa: PTH207
        return found
    if re.search(r"[*?]", path):
        raise InputError(f"No file matches {pattern}.")
    folder = Path(path).parent
    neighbours = [entry.name for entry in folder.glob("*")] if os.path.isdir(folder) else []  # noqa: PTH112
    raise InputError(f"There is no file {pattern}.{did_you_mean(Path(path).name, neighbours)}")


def read_stream(intake: Intake, stream: IO[Any]) -> None:
    copy = intake.scratch("stream")
    with copy.open("wb") as file:
        while chunk := stream.read(1 << 20):
            file.write(chunk.encode(errors="surrogatepass") if isinstance(chunk, str) else chunk)
    read_file(intake, copy)


def read_file(intake: Intake, path: Path) -> None:
    try:
        file = path.open("rb")
    except OSError as error:
        raise InputError(f"Cannot read {intake.label}: {error.strerror}.") from error
    with file:
        if not path.is_file():  # a pipe can be read only once
            return read_stream(intake, file)
        start = file.read(128)
    if not start:
        raise InputError(f"{intake.label} is empty.")
    if packer := next((module for magic, module in _PACKERS.items() if start.startswith(magic)), None):
        path = _unpacked(intake, path, packer)
        with path.open("rb") as file:
            start = file.read(128)
    kind = intake.options.input_format or _binary_format(start)
    if kind not in ("duckdb", "sqlite") and (intake.options.table or intake.options.query):
        raise InputError(f"{intake.label} is not a database, so --table and --query do not apply to it.")
    if kind in ("duckdb", "sqlite", "xlsx"):
        raise InputError(f"{intake.label} is in a format that cannot be read.")
    elif kind == "parquet":
        with path.open("rb") as file:
            intake.fingerprint = "sha256:" + hashlib.file_digest(file, "sha256").hexdigest()
        read_parquet(intake, _plainly_named(intake, path))
    else:
        _read_text(intake, _plainly_named(intake, path), kind)


def _binary_format(start: bytes) -> str | None:
    if start.startswith(b"PAR1"):
        return "parquet"
    if start.startswith(b"SQLite format 3\0"):
        return "sqlite"
    if start.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        return "xlsx"
    return "duckdb" if start[8:12] == b"DUCK" and b"\0" in start else None


def _read_text(intake: Intake, path: Path, kind: str | None) -> None:
    text = decoded(intake, path)
    is_table = intake.is_price_list or intake.options.delimiter or re.search(r"\.[ct]sv(\.\w+)?$", intake.label.lower())
    if kind == "spmf" or (not kind and not is_table and looks_like_spmf(text.head())):
        with blaming(f"{intake.label} as an SPMF file"):
            read_spmf(intake, text)
    else:
        with blaming(f"{intake.label} as CSV"):
            read_delimited(intake, text, intake.options.delimiter or ("\t" if kind == "tsv" else None))


def _unpacked(intake: Intake, path: Path, packer: str) -> Path:
    module = __import__(packer)
    copy = intake.scratch("unpacked")
    with module.open(path) as packed, copy.open("wb") as file:
        while True:
            try:
                chunk = packed.read(1 << 20)
            except (OSError, EOFError, zlib.error, getattr(module, "LZMAError", OSError)) as error:
                raise InputError(f"Cannot unpack {intake.label}, which is damaged or cut short: {error}.") from error
            if not chunk:
                return copy
            file.write(chunk)


def _plainly_named(intake: Intake, path: Path) -> Path:
    """A path in which DuckDB sees no glob and no URL."""
    path = path.resolve()
    if not re.search("[][*?{}\ud800-\udfff]", str(path)):
        return path
    link = intake.scratch("link")
    try:
        link.symlink_to(path)
    except OSError:
        shutil.copyfile(path, link)
    return link
