"""Reads CSV and its relatives.

DuckDB reads a regular file, which has one whole row on each line. Any other goes through `csv_rows` first, which
copes with ragged rows and stray quotes.
"""

import contextlib
import csv
import io
import itertools
import re
from collections.abc import Iterator
from dataclasses import dataclass, replace

import duckdb

from umepi_db.core.errors import InputError
from umepi_db.runtime.failures import is_about_the_input
from umepi_db.runtime.templates import Sql, identifier
from umepi_db.sources import cells
from umepi_db.sources.columns import Column
from umepi_db.sources.files.decode import Text
from umepi_db.sources.guessing.profiles import NUMERIC, profiles_of
from umepi_db.sources.readers.csv_rows import RowShape, as_shown, dialect, records
from umepi_db.sources.readers.grid import HEADER_ROWS, Header, find_header
from umepi_db.sources.readers.lines import csv_relation
from umepi_db.sources.readers.long_fields import long_fields
from umepi_db.sources.readers.python_rows import take_rows
from umepi_db.sources.roles import AMOUNT_ROLES
from umepi_db.sources.sample import MOST_ROWS, RUN_ROWS, Sample, sample_of
from umepi_db.sources.source import Source, SourceSummary

_DELIMITERS = (",", ";", "\t", "|")


@dataclass(frozen=True)
class _Layout:
    delimiter: str
    header: Header
    lines: int
    """How many lines come before the data."""
    unnamed_field: str | None = None
    """If the rows have a last field that the written header lacks: one of its values."""


def read(source: Source, text: Text, usual_delimiter: str | None = None) -> SourceSummary:
    with long_fields():
        layout = _find_layout(source, text.head(), source.options.delimiter or usual_delimiter)
        wider = _with_unnamed_field(layout)
        columns = source.choose(wider.header.names, lambda: _sample(text, wider), first_rows=wider.header.first_rows)
        if wider.unnamed_field and (
            any(column.at == len(layout.header.names) for column in columns) or not _may_be_shifted(wider, columns)
        ):
            layout = wider
        found = _read_regular(source, text, layout, columns) or take_rows(
            source, columns, _irregular_rows(source, text, layout, columns)
        )
    found = replace(found, row_noun="line", delimiter=layout.delimiter)
    if not layout.unnamed_field:
        return found
    warning = (
        f"The rows of {source.label} have one more field than its header, such as {layout.unnamed_field[:60]!r}. "
        f"It was taken for a last column with no name, which goes by its number, {len(layout.header.names)}."
    )
    return replace(found, warnings=(warning,))


def read_tabbed(source: Source, text: Text) -> SourceSummary:
    return read(source, text, "\t")


def _find_layout(source: Source, head: str, given: str | None) -> _Layout:
    declared = re.match(r'"?sep=(.)"?[,;\t]*\n', head, re.IGNORECASE)
    candidates = [given] if given else [declared[1]] if declared else [*_DELIMITERS, " "]
    if given and source.is_price_list:
        candidates.extend(_DELIMITERS)
    layouts = []
    for delimiter in candidates:
        reader = csv.reader(io.StringIO(head[declared.end() :] if declared else head), **dialect(delimiter))
        rows, ends = [], [0]
        with contextlib.suppress(csv.Error):
            for row in itertools.islice(reader, HEADER_ROWS):
                rows.append(as_shown(row))
                ends.append(reader.line_num)
        if header := find_header(source, rows):
            layouts.append(_Layout(delimiter, header, ends[header.rows] + bool(declared)))
            if header.fit == 2:
                return layouts[-1]
    if not layouts:
        raise InputError(f"{source.label} is empty.")
    return max(layouts, key=lambda layout: _likelihood(source, layout))


def _likelihood(source: Source, layout: _Layout) -> tuple[float, ...]:
    header = layout.header
    width = len(header.names)
    if source.is_price_list:
        return width > 1, layout.delimiter != " ", header.fit
    # With no names to go by, the delimiter is the one that cuts all rows alike. Commas also occur inside numbers.
    alike = sum(len(row) == width for row in header.first_rows) / max(len(header.first_rows), 1)
    return width > 1, layout.delimiter != " ", header.fit, round(alike, 1), -header.rows, layout.delimiter != ",", width


def _read_regular(source: Source, text: Text, layout: _Layout, columns: list[Column]) -> SourceSummary | None:
    names = [f"c{at}" for at in range(len(layout.header.names))]
    telling = next((role for role, kind in source.wanted.kinds.items() if kind == "name"), None)
    parts = [layout.header.names[column.at] for column in columns if column.role == telling]
    heading = parts[0] if len(parts) == 1 else " ".join(part.strip() for part in parts)
    if layout.delimiter == " " or text.has_formulas or not layout.header.names[-1].strip() or not (telling and heading):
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
    if has_every_line and not _has_filler_rows(source, found, telling, heading if layout.header.is_written else None):
        return found
    cells.forget(source)
    return None


def _has_filler_rows(source: Source, found: SourceSummary, role: str, heading: str | None) -> bool:
    """Whether a row may be empty or the header again, as told by the cells of one role and that role's heading."""
    return bool(
        cells.ask(
            source,
            "sources/readers/delimited",
            cell=identifier(source.wanted.cell_of(role)),
            every_cell=Sql(", ".join(map(identifier, source.wanted.cells))),
            heading=heading,
            has_constants=bool(found.partition or source.own_sequence),
        )
    )


def _irregular_rows(source: Source, text: Text, layout: _Layout, columns: list[Column]) -> Iterator[list[object]]:
    header = list(layout.header.names)
    positions = [column.at for column in columns]
    named = [at for at, name in enumerate(header) if name.strip()]
    width = len(header) if layout.unnamed_field else max(named + positions) + 1
    written_header = header[: -1 if layout.unnamed_field else None] if layout.header.is_written else None
    norm = "the header has" if layout.header.is_written and not layout.unnamed_field else "most rows have"
    time_at = next((column.at for column in columns if column.kind == "time"), 0)
    for number, row, problem in records(text, layout.lines, RowShape(layout.delimiter, len(header), time_at)):
        row = as_shown(row) if text.has_formulas else row
        if not problem and (row == written_header or not "".join(row).strip()):
            continue
        if len(row) < width:
            row += [""] * (width - len(row))
        elif len(row) > width and "".join(row[width:]).strip():
            problem = f"has {len(row)} fields, but {norm} {width}: {layout.delimiter.join(row)[:80]}"
        yield [number, problem, *[row[at] for at in positions]]


def _sample(text: Text, layout: _Layout) -> Sample:
    """Runs of rows from all over the file, because its first rows may all be of one customer or one day."""
    is_spread, size = text.lines - layout.lines > MOST_ROWS, text.path.stat().st_size
    runs, rows = MOST_ROWS // RUN_ROWS if is_spread else 1, []
    with text.path.open("rb") as file:
        for run in range(runs):
            start = size * run // runs
            if start > file.tell():
                file.seek(start)
            lines = itertools.islice(file, 1 if run else layout.lines, None)
            parsed = csv.reader((line.decode(errors="replace") for line in lines), **dialect(layout.delimiter))
            with contextlib.suppress(csv.Error):
                found = list(itertools.islice(parsed, MOST_ROWS // runs))
                # A later run may start inside a quoted field, and then makes no sense until that has ended.
                rows += [as_shown(row) for row in found if row and (not run or len(row) == len(layout.header.names))]
    names = list(layout.header.names)
    return replace(sample_of((row for row in rows if row != names), is_spread=is_spread), delimiter=layout.delimiter)


def _with_unnamed_field(layout: _Layout) -> _Layout:
    """Some exports end each row with a field that the header lacks, such as the message of a Windows event."""
    header = layout.header
    rows = [row for row in header.first_rows if any(row) and row != header.names]
    if not header.is_written or layout.delimiter == " " or {len(row) for row in rows} != {len(header.names) + 1}:
        return layout
    if not (example := next((row[-1] for row in rows if row[-1].strip()), None)):
        return layout
    return replace(layout, header=replace(header, names=[*header.names, ""]), unnamed_field=example)


def _may_be_shifted(layout: _Layout, columns: list[Column]) -> bool:
    """Whether the spare field may be another than the last: the row names of R, or the decimals of `2,50`."""
    fields = profiles_of(layout.header.names, layout.header.first_rows)
    for column in (column for column in columns if column.at + 1 < len(fields)):
        own, following = fields[column.at].kind, fields[column.at + 1].kind
        if column.kind == "time" and own not in ("date", "clock") and following in ("date", "clock", *NUMERIC):
            return True
        if column.role in AMOUNT_ROLES and layout.delimiter == "," and following in NUMERIC:
            return True
    return False
