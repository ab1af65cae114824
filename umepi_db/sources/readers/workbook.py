"""Reads a sheet of a spreadsheet: xlsx, and the xls, xlsb and ods that the same library opens."""

import contextlib
import itertools
import re
import zipfile
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from umepi_db.core.errors import InputError, did_you_mean, missing_extra
from umepi_db.sources.cells import cell_text
from umepi_db.sources.columns import Column
from umepi_db.sources.files.locate import File
from umepi_db.sources.readers import stray_cells
from umepi_db.sources.readers.grid import HEADER_ROWS, Header, find_header
from umepi_db.sources.readers.iso_cells import IsoCells
from umepi_db.sources.readers.python_rows import take_rows
from umepi_db.sources.sample import Sample, sample_of
from umepi_db.sources.source import Source, SourceSummary

_MARKS_OF_1904 = {
    "xl/workbook.xml": rb"""date1904\s*=\s*["'](1|true)""",
    "content.xml": rb"""<table:null-date[^>]*date-value=["']1904""",
}
_MARK_OF_1904_IN_XLS = rb"\x22\x00\x02\x00\x01\x00\x0e\x00\x02\x00"  # the record Date1904, and the start of the next

Spans = dict[tuple[int, int], int]
"""For the column and the first row of a merged cell, its last row. Rows count from 1."""


def recognises(file: File) -> bool:
    return file.start.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))


def read(source: Source, file: File) -> SourceSummary:
    try:
        import python_calamine as calamine
    except ImportError:
        raise missing_extra("Reading a spreadsheet", "excel") from None
    strays = _strays(source, file)
    try:
        with (
            file.path.open("rb") as opened,
            contextlib.closing(calamine.CalamineWorkbook.from_filelike(opened)) as book,
        ):
            visible = {
                sheet.name: sheet.visible == calamine.SheetVisibleEnum.Visible
                for sheet in book.sheets_metadata
                if sheet.typ == calamine.SheetTypeEnum.WorkSheet
            }
            sheet, header = _choose_sheet(source, book, visible, strays)
            if len(visible) > 1:
                source = source.narrowed(f"sheet {sheet.name!r}")
            columns = source.choose(header.names, lambda: _sample(sheet, header), first_rows=header.first_rows)
            spans = _merged_spans(sheet, header, columns)
            found = take_rows(source, columns, _rows(sheet, header, columns, spans, IsoCells(file.path)))
    except calamine.CalamineError as error:
        raise InputError(f"Cannot read {source.label} as a spreadsheet: {error}.") from error
    warnings = tuple(
        f"In {source.label}, column {column.name!r} has merged cells, whose value counts once for each row of theirs."
        for column in columns
        if column.role in ("quantity", "utility") and any(at == column.at for at, _ in spans)
    )
    is_serial = source.options.time_format == "excel"
    notes = tuple(f"Sheet {name!r} was passed over, because it reaches as far as {strays[name]}." for name in strays)
    found = replace(found, notes=() if source.options.sheet else notes, warnings=warnings)
    return found.timed(counts_from_1904=is_serial and _counts_from_1904(file))


def _strays(source: Source, file: File) -> dict[str, str]:
    """The sheets that must not be opened, each with its far corner."""
    try:
        with zipfile.ZipFile(file.path) as archive:
            strays, is_ods = stray_cells.far_corners(archive), stray_cells.is_ods(archive)
    except stray_cells.ARCHIVE_ERRORS:
        return {}  # it is an xls file, or the library will say what is wrong with it
    if strays and is_ods:  # the library reads all sheets of an ods file at once
        raise _stray_cell(source, *strays.popitem())
    return strays


def _stray_cell(source: Source, sheet: str, corner: str) -> InputError:
    return InputError(
        f"{source.label}, sheet {sheet!r} reaches as far as {corner} but is mostly empty, which is past the limit of "
        f"{stray_cells.MOST_CELLS:,} cells. Delete the stray cell in its last row or column, or save the sheet as CSV."
    )


def _counts_from_1904(file: File) -> bool:
    """The library applies this setting to cells that are formatted as dates, but does not tell it."""
    if not zipfile.is_zipfile(file.path):
        return bool(re.search(_MARK_OF_1904_IN_XLS, file.path.read_bytes()))
    with zipfile.ZipFile(file.path) as archive:
        parts = _MARKS_OF_1904.keys() & set(archive.namelist())
        return any(re.search(_MARKS_OF_1904[part], archive.read(part)) for part in parts)


def _choose_sheet(source: Source, book: Any, visible: dict[str, bool], strays: dict[str, str]) -> tuple[Any, Header]:
    names = list(visible)
    if wanted := source.options.sheet:
        spellings = {str(number): name for number, name in enumerate(names, 1)}
        spellings |= {name.strip().casefold(): name for name in names}
        if wanted.strip().casefold() not in spellings:
            raise InputError(
                f"{source.label} has no sheet {wanted!r}.{did_you_mean(wanted, names)} Choose one with "
                f"{source.caller.mention('sheet')}: {', '.join(map(repr, names))}."
            )
        names = [spellings[wanted.strip().casefold()]]
    found = []
    for sheet in (book.get_sheet_by_name(name) for name in names if name not in strays):
        head = itertools.islice(sheet.iter_rows(), HEADER_ROWS) if sheet.start else ()
        if header := find_header(source, [[cell_text(cell) for cell in row] for row in head]):
            found.append(((header.fit, visible[sheet.name]), sheet, header))
    has_table = any(header.fit == 2 or (len(header.names) > 1 and header.first_rows) for _, _, header in found)
    if not has_table and (stray := next((name for name in names if name in strays), None)):
        raise _stray_cell(source, stray, strays[stray])
    if not found:
        raise InputError(f"{source.label}{f', sheet {names[0]!r}' if wanted else ''} is empty.")
    rank, sheet, header = max(found, key=lambda candidate: candidate[0])
    rivals = [repr(other.name) for other_rank, other, _ in found if other_rank == rank]
    if header.fit == 2 and len(rivals) > 1:
        caller = source.caller
        fix = f"Choose one with {caller.mention('sheet')}." if caller.has("sheet") else f"Keep one for {caller.name}."
        raise InputError(f"Several sheets of {source.label} have the wanted columns: {', '.join(rivals)}. {fix}")
    return sheet, header


def _sample(sheet: Any, header: Header) -> Sample:
    return sample_of(map(cell_text, row) for row in itertools.islice(sheet.iter_rows(), header.rows, None))


def _merged_spans(sheet: Any, header: Header, columns: list[Column]) -> Spans:
    """Only downwards: a label that is merged across a row of totals is no time and no amount."""
    wanted, left = {column.at for column in columns}, sheet.start[1]
    return {
        (at - left, top + 1): bottom + 1
        for (top, at), (bottom, _) in sheet.merged_cell_ranges or ()
        if at - left in wanted and header.rows <= top < bottom
    }


def _rows(sheet: Any, header: Header, columns: list[Column], spans: Spans, iso: IsoCells) -> Iterator[list[object]]:
    kinds = [(column.at, not column.is_name) for column in columns]
    some_at = columns[0].at
    some_header = header.names[some_at] if header.is_written else None
    merged_columns = {at for at, _ in spans}
    merged: dict[int, tuple[int, object]] = {}
    for number, row in itertools.islice(enumerate(sheet.iter_rows(), 1), header.rows, None):
        is_header_again = row[some_at] == some_header and [cell_text(cell) for cell in row] == header.names
        if is_header_again or not any(cell != "" and not str(cell).isspace() for cell in row):
            continue
        for at in merged_columns:
            if last := spans.get((at, number)):
                merged[at] = last, row[at]
            elif at in merged and number <= merged[at][0]:
                row[at] = merged[at][1]
        yield [number, None, *(iso.mended(cell_text(row[at], marks_numbers=is_number)) for at, is_number in kinds)]
