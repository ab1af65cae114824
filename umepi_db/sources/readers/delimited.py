"""Reads CSV and its relatives.

DuckDB reads a regular file, which has one whole row on each line. Any other goes through Python's csv module first,
which copes with ragged rows and stray quotes, and knows the line on which each row starts.
"""

import contextlib
import csv
import io
import itertools
import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import duckdb

from umepi_db.core.errors import InputError
from umepi_db.runtime.failures import is_about_the_input
from umepi_db.runtime.templates import identifier
from umepi_db.sources import cells
from umepi_db.sources.files.decode import LONGEST_LINE, Text, whole_lines
from umepi_db.sources.readers.grid import HEADER_ROWS, Header, find_header
from umepi_db.sources.readers.lines import csv_relation
from umepi_db.sources.readers.python_rows import take_rows
from umepi_db.sources.roles import Column
from umepi_db.sources.source import Source, SourceSummary

_DELIMITERS = (",", ";", "\t", "|")
_BACKSLASHED = re.compile(r'\\(["\\])')


@dataclass(frozen=True)
class _Layout:
    delimiter: str
    header: Header
    lines: int
    """How many lines come before the data."""


def read(source: Source, text: Text, usual_delimiter: str | None = None) -> SourceSummary:
    with _long_fields():
        layout = _find_layout(source, text.head(), source.options.delimiter or usual_delimiter)
        columns = source.choose(layout.header.names, layout.header.sample)
        found = _read_regular(source, text, layout, columns) or take_rows(
            source, columns, _irregular_rows(source, text, layout, columns)
        )
    return replace(found, row_noun="line", delimiter=layout.delimiter)


def read_tabbed(source: Source, text: Text) -> SourceSummary:
    return read(source, text, "\t")


@contextlib.contextmanager
def _long_fields() -> Iterator[None]:
    before = csv.field_size_limit(LONGEST_LINE)
    try:
        yield
    finally:
        csv.field_size_limit(before)


def _find_layout(source: Source, head: str, given: str | None) -> _Layout:
    declared = re.match(r'"?sep=(.)"?[,;\t]*\n', head, re.IGNORECASE)
    candidates = [given] if given else [declared[1]] if declared else [*_DELIMITERS, " "]
    if given and source.is_price_list:
        candidates.extend(_DELIMITERS)
    layouts = []
    for delimiter in candidates:
        reader = csv.reader(io.StringIO(head[declared.end() :] if declared else head), **_dialect(delimiter))
        rows, ends = [], [0]
        with contextlib.suppress(csv.Error):
            for row in itertools.islice(reader, HEADER_ROWS):
                rows.append(row)
                ends.append(reader.line_num)
        if header := find_header(source, rows):
            layouts.append(_Layout(delimiter, header, ends[header.rows] + bool(declared)))
            if header.fit == 2:
                return layouts[-1]
    if not layouts:
        raise InputError(f"{source.label} is empty.")
    return max(layouts, key=_likelihood)


def _likelihood(layout: _Layout) -> tuple[float, ...]:
    header = layout.header
    width = len(header.names)
    if header.is_written:
        return width > 1, layout.delimiter != " ", header.fit
    # With no names to go by, the delimiter is the one that cuts all rows alike. Commas also occur inside numbers.
    alike = sum(len(row) == width for row in header.sample) / len(header.sample)
    return width > 1, layout.delimiter != " ", round(alike, 1), layout.delimiter != ",", width


def _dialect(delimiter: str) -> dict[str, Any]:
    return {"delimiter": delimiter, "skipinitialspace": True}


def _read_regular(source: Source, text: Text, layout: _Layout, columns: list[Column]) -> SourceSummary | None:
    names = [f"c{at}" for at in range(len(layout.header.names))]
    parts = [layout.header.names[column.at] for column in columns if column.role == "event"]
    event_header = parts[0] if len(parts) == 1 else " ".join(part.strip() for part in parts)
    if layout.delimiter == " " or not layout.header.names[-1].strip() or not event_header:
        return None
    relation = csv_relation(source, text.path, names, delimiter=layout.delimiter, quote='"', skip=layout.lines)
    texts = {column: identifier(names[column.at]) for column in columns}
    try:
        found = cells.take(source, relation, texts, first_row=layout.lines + 1)
    except duckdb.Error as error:
        if is_about_the_input(error):
            return None
        raise
    has_every_line = found.rows == text.lines - layout.lines
    if has_every_line and not _has_filler_rows(source, found, event_header if layout.header.is_written else None):
        return found
    cells.forget(source)
    return None


def _has_filler_rows(source: Source, found: SourceSummary, event_header: str | None) -> bool:
    has_constants = bool(found.partition or source.own_sequence)
    return bool(cells.ask(source, "sources/readers/delimited", event_header=event_header, has_constants=has_constants))


def _irregular_rows(source: Source, text: Text, layout: _Layout, columns: list[Column]) -> Iterator[list[object]]:
    header = list(layout.header.names)
    width = max(at + 1 for at, name in enumerate(header) if name.strip())
    positions = [column.at for column in columns]
    norm = "the header has" if layout.header.is_written else "most rows have"
    with text.path.open(encoding="utf-8") as file:
        body: Iterator[str] = itertools.islice(file, layout.lines, None)
        if _escapes_with_backslash(text, layout.delimiter):
            body = (_BACKSLASHED.sub(lambda found: '""' if found[1] == '"' else found[1], line) for line in body)
        # The parser shows no sign of a quote that never closes, except that it swallows this line too.
        lines = itertools.chain(body, ["\n", "\n"])
        reader = csv.reader(lines, **_dialect(layout.delimiter))
        start = next_start = layout.lines + 1
        row: list[str] = []
        try:
            for row in reader:
                start, next_start = next_start, layout.lines + reader.line_num + 1
                if (row == header and layout.header.is_written) or not "".join(row).strip():
                    continue
                problem = None
                if len(row) < width:
                    row += [""] * (width - len(row))
                elif len(row) > width and "".join(row[width:]).strip():
                    problem = f"has {len(row)} fields, but {norm} {width}"
                if next_start - start > 1 and _swallows_rows(row, layout.delimiter, width):
                    raise _open_quote(source, start)
                yield [
                    start,
                    problem and f"{problem}: {layout.delimiter.join(row)[:80]}",
                    *[row[at] for at in positions],
                ]
        except csv.Error as error:
            raise _open_quote(source, next_start) from error
        if row:
            raise _open_quote(source, start)


def _escapes_with_backslash(text: Text, delimiter: str) -> bool:
    """Whether quotes inside a field are written \\", as Spark and MySQL do. Standard CSV never goes on after one."""
    sign = re.compile(rf'\\"[^"\n{re.escape(delimiter)}]')
    with text.path.open(encoding="utf-8") as file:
        return any(map(sign.search, whole_lines(file)))


def _swallows_rows(row: list[str], delimiter: str, width: int) -> bool:
    """Whether a field of several lines is really whole rows, caught between two stray quotes."""
    return any(
        len(lines := field.split("\n")) > 2 and all(line.count(delimiter) == width - 1 for line in lines[1:-1])
        for field in row
    )


def _open_quote(source: Source, line: int) -> InputError:
    return InputError(
        f"{source.label}, line {line} opens a quote that does not close, so the rows after it cannot be told apart. "
        'Close it there; a quote inside a quoted field is written "".'
    )
