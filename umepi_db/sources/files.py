"""Finds files, unpacks them, tells their format and hands each to its reader."""

import glob
import hashlib
import os
import re
import shutil
from pathlib import Path
from typing import IO, Any

from umepi_db.core.errors import InputError, did_you_mean
from umepi_db.runtime.signatures import first_bytes
from umepi_db.sources import databases
from umepi_db.sources.delimited import read_delimited
from umepi_db.sources.intake import Intake, blaming
from umepi_db.sources.json_records import looks_like_json, read_json
from umepi_db.sources.relations import read_parquet
from umepi_db.sources.spmf import looks_like_spmf, read_spmf
from umepi_db.sources.text import decoded
from umepi_db.sources.unpacking import unpacked
from umepi_db.sources.workbook import read_workbook
from umepi_db.store.file import FileStore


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
        pipe = None if path.is_file() else path.open("rb")
        start = first_bytes(path)
    except OSError as error:
        raise InputError(f"Cannot read {intake.label}: {error.strerror}.") from error
    if pipe:  # it can be read only once
        with pipe:
            return read_stream(intake, pipe)
    if not start:
        raise InputError(f"{intake.label} is empty.")
    if plain := unpacked(intake, path, start):
        path, start = plain, first_bytes(plain)
    kind = intake.options.input_format or _binary_format(start)
    if kind not in ("duckdb", "sqlite") and (intake.options.table or intake.options.query):
        raise InputError(f"{intake.label} is not a database, so --table and --query do not apply to it.")
    if intake.options.sheet and kind != "xlsx":
        raise InputError(f"{intake.label} is not a spreadsheet, so --sheet does not apply to it.")
    if kind in ("duckdb", "sqlite") and (intake.is_price_list or kind != _binary_format(start)):
        raise InputError(
            f"{intake.label} is a database, but --utilities takes a file of one table."
            if intake.is_price_list
            else f"{intake.label} is not a {kind} database. Check --input-format."
        )
    if kind == "duckdb":
        databases.read_duckdb(intake, FileStore(path))
    elif kind == "sqlite":
        databases.read_sqlite(intake, path)
    elif kind == "xlsx":
        read_workbook(intake, path)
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
    suffix = re.search(r"\.([ct]sv|json|jsonl|ndjson)(\.\w+)?$", intake.label.lower())
    is_named_json = bool(suffix and "json" in suffix[1])
    if kind in ("json", "jsonl") or (not kind and (is_named_json or looks_like_json(text.head()))):
        with blaming(f"{intake.label} as JSON"):
            return read_json(intake, text, is_lines=kind == "jsonl")
    is_table = intake.is_price_list or intake.options.delimiter or suffix
    if kind == "spmf" or (not kind and not is_table and looks_like_spmf(text.head())):
        with blaming(f"{intake.label} as an SPMF file"):
            read_spmf(intake, text)
    else:
        with blaming(f"{intake.label} as CSV"):
            read_delimited(intake, text, intake.options.delimiter or ("\t" if kind == "tsv" else None))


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
