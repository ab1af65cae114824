"""From a name, a glob or a stream to regular files."""

import glob
import os
import re
import shutil
from dataclasses import dataclass
from pathlib import Path
from typing import IO, Any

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


def named_format(source: Source) -> str | None:
    """The text format that a file's name claims, also under a suffix such as .gz."""
    suffix = re.search(r"\.([ct]sv|json|jsonl|ndjson)(\.\w+)?$", source.label.lower())
    return suffix[1] if suffix else None


def spooled(source: Source, stream: IO[Any]) -> Path:
    """A scratch copy of what can be read only once."""
    copy = source.scratch("stream")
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
