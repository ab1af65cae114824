"""Reads a sheet of a spreadsheet: xlsx, and the xls, xlsb and ods that the same library opens."""

import contextlib
import itertools
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from umepi_db.core.errors import InputError, did_you_mean, missing_extra
from umepi_db.sources.grid import HEADER_ROWS, Header, find_header, take_rows
from umepi_db.sources.intake import NAME_ROLES, Intake, cell_text
from umepi_db.sources.roles import Roles


def read_workbook(intake: Intake, path: Path) -> None:
    try:
        import python_calamine as calamine
    except ImportError:
        raise missing_extra("Reading a spreadsheet", "excel") from None
    try:
        with path.open("rb") as file, contextlib.closing(calamine.CalamineWorkbook.from_filelike(file)) as book:
            visible = {
                sheet.name: sheet.visible == calamine.SheetVisibleEnum.Visible
                for sheet in book.sheets_metadata
                if sheet.typ == calamine.SheetTypeEnum.WorkSheet
            }
            sheet, header = _choose_sheet(intake, book, visible)
            if len(visible) > 1:
                intake.label += f", sheet {sheet.name!r}"
            roles = intake.choose(header.names)
            take_rows(intake, roles, _rows(sheet, header, roles))
    except calamine.CalamineError as error:
        raise InputError(f"Cannot read {intake.label} as a spreadsheet: {error}.") from error


def _choose_sheet(intake: Intake, book: Any, visible: dict[str, bool]) -> tuple[Any, Header]:
    names = list(visible)
    if wanted := intake.options.sheet:
        spellings = {str(number): name for number, name in enumerate(names, 1)}
        spellings |= {name.strip().casefold(): name for name in names}
        if wanted.strip().casefold() not in spellings:
            raise InputError(
                f"{intake.label} has no sheet {wanted!r}.{did_you_mean(wanted, names)} "
                f"Choose one with --sheet: {', '.join(map(repr, names))}."
            )
        names = [spellings[wanted.strip().casefold()]]
    found = []
    for sheet in map(book.get_sheet_by_name, names):
        head = itertools.islice(sheet.iter_rows(), HEADER_ROWS) if sheet.start else ()
        if header := find_header(intake, [[cell_text(cell) for cell in row] for row in head]):
            found.append(((header.fit, visible[sheet.name]), sheet, header))
    if not found:
        raise InputError(f"{intake.label}{f', sheet {names[0]!r}' if wanted else ''} is empty.")
    rank, sheet, header = max(found, key=lambda candidate: candidate[0])
    rivals = [repr(other.name) for other_rank, other, _ in found if other_rank == rank]
    if header.fit == 2 and len(rivals) > 1:
        fix = "Keep one for --utilities." if intake.is_price_list else "Choose one with --sheet."
        raise InputError(f"Several sheets of {intake.label} have the wanted columns: {', '.join(rivals)}. {fix}")
    return sheet, header


def _rows(sheet: Any, header: Header, roles: Roles) -> Iterator[list[object]]:
    columns = [(at, role not in NAME_ROLES) for role, at in roles.items()]
    event_header = header.names[roles["event"]]
    for number, row in itertools.islice(enumerate(sheet.iter_rows(), 1), header.rows, None):
        is_header_again = row[roles["event"]] == event_header and [cell_text(cell) for cell in row] == header.names
        if not is_header_again and any(cell != "" and not str(cell).isspace() for cell in row):
            yield [number, None, *(cell_text(row[at], marks_numbers=is_number) for at, is_number in columns)]
