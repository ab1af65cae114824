"""Reads the rows of an irregular CSV file with Python's csv module, which knows the line on which each row starts."""

import collections
import contextlib
import csv
import itertools
import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from umepi_db.sources.files.decode import Text, whole_lines

_BACKSLASHED = re.compile(r'\\(["\\])')
_TEXT_FORMULA = re.compile(r'\A="((?:[^"]|"")*)"\Z')
_OPEN_QUOTE = 'opens a quote that does not close (a quote inside a quoted field is written "")'
_END = "\0"
"""A line that no file has, which is added at the end. A quote that never closes is noticed when it takes this in."""

Record = tuple[int, list[str], str | None]
"""The line on which a row starts, its fields, and its problem."""


def dialect(delimiter: str) -> dict[str, Any]:
    return {"delimiter": delimiter, "skipinitialspace": True}


def as_shown(row: list[str]) -> list[str]:
    """Exports write ="007", so that a spreadsheet shows 007 and not 7."""
    return [_TEXT_FORMULA.sub(lambda found: found[1].replace('""', '"'), cell) if "=" in cell else cell for cell in row]


@dataclass(frozen=True)
class RowShape:
    """What the rows of a file are like."""

    delimiter: str
    width: int
    time_at: int

    def fields(self, line: str) -> list[str]:
        return next(csv.reader([line], **dialect(self.delimiter)), [])


def records(text: Text, skipped_lines: int, shape: RowShape) -> Iterator[Record]:
    """A line that is cut off inside quotes is one bad row, and the lines after it are rows of their own."""
    with text.path.open(encoding="utf-8") as file:
        body: Iterator[str] = itertools.islice(file, skipped_lines, None)
        if _escapes_with_backslash(text, shape.delimiter):
            body = (_BACKSLASHED.sub(lambda found: '""' if found[1] == '"' else found[1], line) for line in body)
        body = itertools.chain(body, [_END])
        number = skipped_lines + 1
        last: list[str] = []
        while True:
            ahead, behind = itertools.tee(itertools.chain(last, body))
            reader, start = csv.reader(ahead, **dialect(shape.delimiter)), number
            try:
                for row, line in zip(reader, behind, strict=False):
                    if (end := start + reader.line_num) > number + 1:
                        lines = [line, *itertools.islice(behind, end - number - 1)]
                        if _swallows_rows(row, lines, shape):
                            break
                    elif line == _END:
                        return
                    yield number, row, None
                    number = end
            except csv.Error:  # the field has grown longer than any line may be
                lines = list(itertools.islice(behind, start + reader.line_num - number))
            # The last line may start a proper field of several lines, so reading goes on from there. The others are
            # read one by one, because starting again at each of them could take hours.
            last = [lines.pop()] if len(lines) > 1 else []
            for line in lines:
                yield _line_as_record(number, line, shape.delimiter)
                number += 1


def _line_as_record(number: int, line: str, delimiter: str) -> Record:
    reader = csv.reader([line, _END], **dialect(delimiter))
    with contextlib.suppress(csv.Error):
        row = next(reader)
        if reader.line_num == 1:
            return number, row, None
    return number, [], f"{_OPEN_QUOTE}: {line.strip()[:80]}"


def _swallows_rows(row: list[str], lines: list[str], shape: RowShape) -> bool:
    """Whether a row of several lines is really several rows, caught between two stray quotes."""
    if lines[-1] == _END:
        return True
    if any(
        len(inner := field.split("\n")[1:-1]) > 0
        and all(line.count(shape.delimiter) == shape.width - 1 for line in inner)
        for field in row
    ):
        return True
    alone = [shape.fields(line) for line in lines]
    is_full = [len(fields) == shape.width for fields in alone]
    times = [re.sub(r"\d+", "0", "".join(fields[shape.time_at : shape.time_at + 1]).strip()) for fields in alone]
    is_too_long = bool("".join(row[shape.width :]).strip())
    if _is_regular(lines, shape.delimiter) and not is_too_long:
        # Only a line with all its fields, and with a time like that of the first, is taken out of a proper field.
        return "0" in times[0] and any(
            full and time == times[0] for full, time in zip(is_full[1:], times[1:], strict=True)
        )
    # A line with an odd number of quotes may be the one that rightly ends the field.
    has_whole_row = any(full and line.count('"') % 2 == 0 for full, line in zip(is_full, lines, strict=True))
    return is_too_long or has_whole_row or ("0" in times[0] and times[0] in times[1:])


def _is_regular(lines: list[str], delimiter: str) -> bool:
    """Whether each quote that closes a field is at the end of that field."""
    try:
        return bool(next(csv.reader(lines, strict=True, **dialect(delimiter))))
    except csv.Error:
        return False


def _escapes_with_backslash(text: Text, delimiter: str) -> bool:
    """Whether quotes inside a field are written \\", as Spark and MySQL do. Standard CSV never goes on after one."""
    sign = re.compile(rf'\\"[^"\n{re.escape(delimiter)}]')
    with text.path.open(encoding="utf-8") as file:
        if not any(map(sign.search, whole_lines(file))):
            return False
        # In a field without quotes, such as 5\" disk, it is ordinary text, and the strict reader passes over it.
        file.seek(0)
        line = ""
        reader = csv.reader((line := each for each in file), strict=True, **dialect(delimiter))
        while True:
            try:
                collections.deque(reader, maxlen=0)
                return False
            except csv.Error:
                if sign.search(line):
                    return True
