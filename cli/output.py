"""Shows a result on stdout, or writes it to a file."""

import contextlib
import io
import os
import shutil
import sys
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from umepi_db import InputError
from umepi_db.core.choices import DEFAULT_LIMIT, Format

from .terminal import printable, say, warn

if TYPE_CHECKING:
    from umepi_db.results.result import Result

# A longer cell is shown whole, but does not widen its column.
_WIDEST_COLUMN = 60


@dataclass(frozen=True)
class Destination:
    format: Format
    path: Path | None
    limit: int | None

    @classmethod
    def of(
        cls, format: Format | None, path: Path | None, limit: int | None, default: Format = "table"
    ) -> "Destination":
        """Checked before any work is done."""
        from umepi_db.results.file_names import choose_format
        from umepi_db.runtime.output_files import check_output

        path = None if str(path) == "-" else path
        if path:
            check_output(path)
        format = choose_format(format, path, default)
        if not path and format in ("parquet", "xlsx") and sys.stdout.isatty():
            raise InputError(f"The format {format} is not text. Name a file for it with --output.")
        if limit and format != "table":
            warn(f"--limit has no effect here: it shortens a table, and {format} holds every row.")
        limit = DEFAULT_LIMIT if limit is None and not path else limit
        return cls(format, path, limit if limit and format == "table" else None)

    def show(
        self, opened: "contextlib.AbstractContextManager[Result | None]", columns: Sequence[str] | None = None
    ) -> None:
        """`columns` are those that a table shows. Other formats hold every column."""
        with self.deferred() as emit, opened as result:
            if result:
                self.render(result, emit, columns)

    def render(self, result: "Result", emit: "Emit", columns: Sequence[str] | None = None) -> None:
        from umepi_db.results import formats
        from umepi_db.results.preview import preview

        if result.warning:
            warn(result.warning)
        if self.format != "table":
            formats.write(result, self.format, emit.path)
            return
        shown = preview(result, self.limit, columns)
        emit.lines(table_lines(shown.headings, shown.rows, shown.is_number))
        if result.note:
            emit.notes.append(result.note)
        if shown.total > len(shown.rows):
            emit.notes.append(
                f"Showing {len(shown.rows):,} of {shown.total:,} rows. See more with --limit or --format."
            )

    @contextlib.contextmanager
    def deferred(self) -> Iterator["Emit"]:
        """Output is spooled until the database is closed, so that a slow reader never keeps it locked."""
        from umepi_db.runtime.failures import explained_failures
        from umepi_db.runtime.scratch import scratch_folder

        with explained_failures(), scratch_folder() as folder:
            emit = Emit(self.path or folder / "output", [])
            yield emit
            if not self.path and emit.path.exists():
                _copy_to_stdout(emit.path)
        say(*emit.notes)


@dataclass(frozen=True)
class Emit:
    path: Path
    notes: list[str]

    def lines(self, lines: Sequence[str]) -> None:
        from umepi_db.runtime.output_files import replacing

        with replacing(self.path) as draft:
            draft.write_text("".join(printable(line) + "\n" for line in lines), encoding="utf-8", newline="\n")


def _copy_to_stdout(path: Path) -> None:
    try:
        _write_stdout(path)
    except OSError as error:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # or Python would try again as it exits
        if not isinstance(error, BrokenPipeError):  # a reader such as `head` has all that it wants
            raise


def _write_stdout(path: Path) -> None:
    if sys.stdout.isatty():  # names go to files and pipes untouched, but must not drive a terminal
        if isinstance(sys.stdout, io.TextIOWrapper):  # its encoding may lack some letters
            sys.stdout.reconfigure(errors="backslashreplace")
        with path.open(encoding="utf-8", newline="\n") as lines:
            sys.stdout.writelines(printable(line.rstrip("\n")) + "\n" for line in lines)
    else:
        with path.open("rb") as file:
            shutil.copyfileobj(file, sys.stdout.buffer)
    sys.stdout.flush()


def table_lines(headings: Sequence[str], rows: Sequence[Sequence[str | None]], is_number: Sequence[bool]) -> list[str]:
    grid = [[printable(cell or "") for cell in row] for row in (headings, *rows)]
    widths = [min(max(map(_width, column)), _WIDEST_COLUMN) for column in zip(*grid, strict=True)]
    grid.insert(1, ["-" * width for width in widths])

    def padded(cell: str, width: int, on_the_right: bool) -> str:
        padding = " " * (width - _width(cell))
        return padding + cell if on_the_right else cell + padding

    return ["  ".join(map(padded, row, widths, is_number)).rstrip() for row in grid]


def _width(text: str) -> int:
    if text.isascii():
        return len(text)
    from rich.cells import cell_len  # only text that needs it pays for the import

    return cell_len(text)
