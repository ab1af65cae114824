"""Reads a sheet of a spreadsheet: xlsx, and the xls, xlsb and ods that the same library opens."""

import contextlib
import itertools
from collections.abc import Iterator
from typing import Any

from umepi_db.core.errors import InputError, did_you_mean, missing_extra
from umepi_db.sources.cells import cell_text
from umepi_db.sources.files.locate import File
from umepi_db.sources.readers.grid import HEADER_ROWS, Header, find_header, take_rows
from umepi_db.sources.roles import Column
from umepi_db.sources.source import Found, Source


def recognises(file: File) -> bool:
    return file.start.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))


def read(source: Source, file: File) -> Found:
    try:
        import python_calamine as calamine
    except ImportError:
        raise missing_extra("Reading a spreadsheet", "excel") from None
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
            sheet, header = _choose_sheet(source, book, visible)
            if len(visible) > 1:
                source = source.narrowed(f"sheet {sheet.name!r}")
            columns = source.choose(header.names)
            return take_rows(source, columns, _rows(sheet, header, columns))
    except calamine.CalamineError as error:
        raise InputError(f"Cannot read {source.label} as a spreadsheet: {error}.") from error


def _choose_sheet(source: Source, book: Any, visible: dict[str, bool]) -> tuple[Any, Header]:
    names = list(visible)
    if wanted := source.options.sheet:
        spellings = {str(number): name for number, name in enumerate(names, 1)}
        spellings |= {name.strip().casefold(): name for name in names}
        if wanted.strip().casefold() not in spellings:
            raise InputError(
                f"{source.label} has no sheet {wanted!r}.{did_you_mean(wanted, names)} "
                f"Choose one with --sheet: {', '.join(map(repr, names))}."
            )
        names = [spellings[wanted.strip().casefold()]]
    found = []
    for sheet in map(book.get_sheet_by_name, names):
        head = itertools.islice(sheet.iter_rows(), HEADER_ROWS) if sheet.start else ()
        if header := find_header(source, [[cell_text(cell) for cell in row] for row in head]):
            found.append(((header.fit, visible[sheet.name]), sheet, header))
    if not found:
        raise InputError(f"{source.label}{f', sheet {names[0]!r}' if wanted else ''} is empty.")
    rank, sheet, header = max(found, key=lambda candidate: candidate[0])
    rivals = [repr(other.name) for other_rank, other, _ in found if other_rank == rank]
    if header.fit == 2 and len(rivals) > 1:
        fix = "Keep one for --utilities." if source.is_price_list else "Choose one with --sheet."
        raise InputError(f"Several sheets of {source.label} have the wanted columns: {', '.join(rivals)}. {fix}")
    return sheet, header


def _rows(sheet: Any, header: Header, columns: list[Column]) -> Iterator[list[object]]:
    kinds = [(column.at, not column.is_name) for column in columns]
    event_at = next(column.at for column in columns if column.role == "event")
    event_header = header.names[event_at]
    for number, row in itertools.islice(enumerate(sheet.iter_rows(), 1), header.rows, None):
        is_header_again = row[event_at] == event_header and [cell_text(cell) for cell in row] == header.names
        if not is_header_again and any(cell != "" and not str(cell).isspace() for cell in row):
            yield [number, None, *(cell_text(row[at], marks_numbers=is_number) for at, is_number in kinds)]
