"""From a name, a glob or a stream to regular files."""

import glob
import hashlib
import os
import re
import shutil
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import IO, Any
from urllib.parse import unquote

from umepi_db.core.errors import InputError, did_you_mean
from umepi_db.runtime.signatures import first_bytes
from umepi_db.sources.files.unpack import unpacked
from umepi_db.sources.source import Source


@dataclass(frozen=True)
class File:
    """A regular file that is not packed."""

    path: Path
    start: bytes
    """Its first bytes."""

    def fingerprint(self) -> str:
        with self.path.open("rb") as opened:
            return "sha256:" + hashlib.file_digest(opened, "sha256").hexdigest()


def matching_files(pattern: str) -> list[str]:
    """A name that exists is that file or folder, whatever characters it holds. Any other may be a glob."""
    path = os.path.expanduser(pattern)  # noqa: PTH111
    if "\0" in path:
        raise InputError(f"There is no file {pattern!r}.")
    if os.path.isdir(path):  # noqa: PTH112
        if found := _files_in(path):
            return found
        raise InputError(f"The folder {path} has no files to read. Empty ones, _* and .* are skipped.")
    if os.path.exists(path):  # noqa: PTH110
        return [path]
    matches = sorted(glob.glob(path, recursive=True))  # noqa: PTH207
    files = [name for name in matches if Path(name).is_file() and Path(name).name != "_SUCCESS"]
    folders = [name for name in matches if Path(name).is_dir() and _is_wanted_folder(Path(name).name)]
    if found := files + [name for folder in folders for name in _files_in(folder)]:
        return list(dict.fromkeys(found))
    if re.search(r"[*?]", path):
        raise InputError(f"No file matches {pattern}.")
    folder = Path(path).parent
    neighbours = [entry.name for entry in folder.glob("*")] if os.path.isdir(folder) else []  # noqa: PTH112
    raise InputError(f"There is no file {pattern}.{did_you_mean(Path(path).name, neighbours)}")


def _files_in(top: str) -> list[str]:
    """At any depth, with part-2 before part-10. Jobs leave empty files for parts that have no rows."""

    def refuse(error: OSError) -> None:
        raise InputError(f"Cannot read the folder {error.filename}: {error.strerror}.")

    found, seen = [], set()
    for folder, folders, names in os.walk(top, onerror=refuse, followlinks=True):
        if _has_table_log(Path(folder)) or any(name.endswith(".metadata.json") for name in names):
            raise _table_refusal(f"{top} holds")
        if (real := Path(folder).resolve()) in seen:  # a link to a folder that has been read
            folders.clear()
            continue
        seen.add(real)
        folders[:] = sorted(filter(_is_wanted_folder, folders))
        files = (Path(folder, name) for name in names if not _is_hidden(name))
        found += [str(file) for file in files if not file.exists() or (file.is_file() and file.stat().st_size)]
    return sorted(found, key=lambda name: re.sub(r"\d+", lambda digits: digits[0].zfill(20), name))


def _is_hidden(name: str) -> bool:
    return name.startswith(("_", "."))


def _is_wanted_folder(name: str) -> bool:
    return "=" in name or not _is_hidden(name)


def check_outside_tables(files: Iterable[Path]) -> None:
    """Refuse the data files of a table format, whose log lies in some folder above them."""
    for folder in dict.fromkeys(file.resolve().parent for file in files if file.suffix == ".parquet"):
        for above in (folder, *folder.parents):
            is_iceberg = above.name == "data" and any(above.parent.glob("metadata/*.metadata.json"))
            if is_iceberg or _has_table_log(above):
                raise _table_refusal(f"{folder} is part of")


def _has_table_log(folder: Path) -> bool:
    return any(os.path.isdir(folder / log) for log in ("_delta_log", ".hoodie"))  # noqa: PTH112


def _table_refusal(subject: str) -> InputError:
    return InputError(
        f"{subject} a Delta, Hudi or Iceberg table, whose files include rows that were deleted or replaced. "
        "Export the table, or pass it as a frame."
    )


def partition_of(path: Path) -> dict[str, str]:
    """The folders called key=value on the way to a file, as Hive, Spark and DuckDB write them."""
    parts = (name.encode(errors="backslashreplace").decode().partition("=") for name in path.parent.parts)
    return {
        unquote(key): "" if value == "__HIVE_DEFAULT_PARTITION__" else unquote(value)
        for key, sign, value in parts
        if key and sign
    }


def named_format(source: Source) -> str | None:
    """The text format that a file's name claims, also under a suffix such as .gz."""
    suffix = re.search(r"\.([ct]sv|json|jsonl|ndjson)(\.\w+)?$", source.label.lower())
    return suffix[1] if suffix else None


def spooled(source: Source, stream: IO[Any]) -> Path:
    """A scratch copy of what can be read only once."""
    return copy_stream(stream, source.scratch("stream"))


def copy_stream(stream: IO[Any], copy: Path) -> Path:
    with copy.open("wb") as file:
        while chunk := stream.read(1 << 20):
            file.write(chunk.encode(errors="surrogatepass") if isinstance(chunk, str) else chunk)
    return copy


def content_of(source: Source, path: Path) -> File:
    try:
        pipe = None if path.is_file() else path.open("rb")
        start = first_bytes(path)
    except OSError as error:
        raise InputError(f"Cannot read {source.label}: {error.strerror}.") from error
    if pipe:
        with pipe:
            return content_of(source, spooled(source, pipe))
    if not start:
        raise InputError(f"{source.label} is empty.")
    plain = unpacked(source, path, start)
    return File(plain, first_bytes(plain)) if plain else File(path, start)


def plainly_named(source: Source, path: Path) -> Path:
    """A path in which DuckDB sees no glob and no URL."""
    path = path.resolve()
    if not re.search("[][*?{}\ud800-\udfff]", str(path)):
        return path
    link = source.scratch("link")
    try:
        link.symlink_to(path)
    except OSError:
        shutil.copyfile(path, link)
    return link
