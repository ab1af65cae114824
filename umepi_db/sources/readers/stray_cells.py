"""Finds the sheets in which a stray cell lies far from all others.

The library that reads workbooks sets memory aside for the whole rectangle around a sheet's cells, and ends the process
if it gets none. So the sheets of xlsx, xlsb and ods files are measured first. An xls sheet ends at IV65536, so its
format sets a limit already.
"""

import functools
import re
import zipfile
import zlib
from collections.abc import Callable, Iterable, Iterator
from pathlib import PurePosixPath
from typing import IO

MOST_CELLS = 10_000_000
"""A sheet may span this many cells, or one for each of its unpacked bytes if that is more."""
ARCHIVE_ERRORS = (zipfile.BadZipFile, zlib.error, KeyError, SyntaxError, EOFError, NotImplementedError, RuntimeError)

_DIMENSION = re.compile(rb'<(?:\w+:)?dimension ref="[A-Z]+\d+:([A-Z]{1,3})(\d{2,7})"')
# The letters and digits of a filled cell's address, or nothing for any cell that lacks a usual address. Cells that only
# have a style are empty, and do not count.
_CELL = re.compile(
    rb"""<(?:[\w.-]++:)?c(?=[\s>/])"""
    rb"""(?>\s(?:[^<>]*?\s)??r=["']([A-Z]{1,7})(\d{1,12})["']|)(?(1)[^<>]*+(?<!/)>(?!</))"""
)
_ROW_OR_CELL = re.compile(
    rb"""<(?:[\w.-]++:)?(row|c)(?=[\s>/])"""
    rb"""(?:[^<>]*?\sr\s*=\s*["']([A-Za-z]{0,7})(\d{1,12})["'])?[^<>]*+((?<!/)>(?!</))?"""
)
_TRUSTED_BYTES = 4_000_000
_PIECE_BYTES = 1 << 20

# The kinds of record in an xlsb file, as Microsoft's specification [MS-XLSB] numbers them.
_ROW, _END_OF_ROWS, _DECLARED_SIZE, _SHEET = 0, 146, 148, 156
_FILLED_CELLS = range(2, 12)

Box = tuple[int, int, int, int]
"""The first and last row, and the first and last column, from 1."""


def far_corners(archive: zipfile.ZipFile) -> dict[str, str]:
    """For each sheet that spans too many cells, by its name, the address of its far corner."""
    if is_ods(archive):
        sheets = _ods_sheets(archive)
    elif "xl/workbook.bin" in archive.namelist():
        sheets = _excel_sheets(archive, "workbook.bin", _xlsb_links, _xlsb_box)
    else:
        sheets = _excel_sheets(archive, "workbook.xml", _xlsx_links, _xlsx_box)
    return {
        name: f"{_letters(right)}{bottom}"
        for name, size, (top, bottom, left, right) in sheets
        if (bottom - top + 1) * (right - left + 1) > max(MOST_CELLS, size)
    }


def is_ods(archive: zipfile.ZipFile) -> bool:
    return "content.xml" in archive.namelist()


def _excel_sheets(
    archive: zipfile.ZipFile,
    workbook: str,
    links_of: Callable[[bytes], Iterable[tuple[str, str | None]]],
    box_of: Callable[[IO[bytes], int], Box],
) -> Iterator[tuple[str, int, Box]]:
    """The workbook gives each sheet a name and a link, and the link leads to the part of the archive with its cells."""
    from xml.etree import ElementTree

    links = ElementTree.fromstring(archive.read(f"xl/_rels/{workbook}.rels"))
    targets = {link.get("Id"): PurePosixPath(link.get("Target", "")).parts[-2:] for link in links}
    parts = {PurePosixPath(part.filename.lower()).parts[-2:]: part for part in archive.infolist()}
    for sheet, link in links_of(archive.read(f"xl/{workbook}")):
        target = tuple(name.lower() for name in targets.get(link, ()))
        if part := parts.get(target) or parts.get(("xl", *target)):
            with archive.open(part) as content:
                yield sheet, part.file_size, box_of(content, part.file_size)


def _xlsx_links(workbook: bytes) -> Iterator[tuple[str, str | None]]:
    from xml.etree import ElementTree

    for sheet in ElementTree.fromstring(workbook).iterfind(".//{*}sheet"):
        yield sheet.get("name", ""), next((value for key, value in sheet.items() if key.endswith("}id")), None)


def _xlsx_box(xml: IO[bytes], size: int) -> Box:
    rows: list[int] = []
    columns: set[bytes] = set()
    for piece in pieces(xml):
        if not (cells := _CELL.findall(piece)):
            continue
        letters, digits = map(set, zip(*cells, strict=True))
        if b"" in letters:
            xml.seek(0)
            return _counted_box(xml)
        # Searching a large sheet takes a while, so the size that it declares is believed if that is within the limit.
        # It is not if the sheet is large only through its empty rows.
        is_trusted = size > _TRUSTED_BYTES and not rows and piece.count(b"<row") <= len(cells)
        declared = _DIMENSION.search(piece) if is_trusted else None
        if declared and _number(declared[1]) * int(declared[2]) <= size:
            return 1, int(declared[2]), 1, _number(declared[1])
        numbers = list(map(int, digits))
        rows += min(numbers), max(numbers)
        columns.update(letters)
    return _box_around(rows, list(map(_number, columns)))


def _counted_box(xml: IO[bytes]) -> Box:
    """A row or a cell with no address follows the one before it. Counting them is slower than reading addresses."""
    row = column = 0
    rows, columns = set(), set()
    column_of = functools.cache(_number)
    for piece in pieces(xml):
        for tag, letters, digits, is_filled in _ROW_OR_CELL.findall(piece):
            if tag == b"row":
                row, column = int(digits) if digits else row + 1, 0
                continue
            column = column_of(letters.upper()) if letters else column + 1
            if is_filled:
                rows.add(int(digits) if digits else row)
                columns.add(column)
    return _box_around(list(rows), list(columns))


def pieces(xml: IO[bytes]) -> Iterator[bytes]:
    """Cut where an element ends, so that no opening tag is parted from what follows it."""
    rest = b""
    while more := xml.read(_PIECE_BYTES):
        piece = rest[-_PIECE_BYTES:] + more
        last = max(piece.rfind(b"</"), piece.rfind(b"/>"))
        end = last + 2 if last >= 0 else 0
        yield piece[:end]
        rest = piece[end:]
    yield rest


def _xlsb_links(workbook: bytes) -> Iterator[tuple[str, str]]:
    for kind, at in _xlsb_records(workbook):
        if kind == _SHEET:
            link, at = _xlsb_text(workbook, at + 8)
            yield _xlsb_text(workbook, at)[0], link


def _xlsb_box(part: IO[bytes], size: int) -> Box:
    content = part.read(1 << 12)
    for kind, at in _xlsb_records(content):
        if kind == _DECLARED_SIZE:
            bottom, right = _xlsb_place(content[at + 4 : at + 8]), _xlsb_place(content[at + 12 : at + 16])
            # Searching takes a while, so a likely size is believed. Some programs declare A1 for every sheet.
            if bottom > 1 and bottom * right <= max(MOST_CELLS, size):
                return 1, bottom, 1, right
            break
    content += part.read()
    row, rows, columns = b"", set(), set()
    for kind, at in _xlsb_records(content):
        if kind in _FILLED_CELLS:
            rows.add(row)
            columns.add(content[at : at + 4])
        elif kind == _ROW:
            row = content[at : at + 4]
        elif kind == _END_OF_ROWS:
            break
    return _box_around(list(map(_xlsb_place, rows)), list(map(_xlsb_place, columns)))


def _xlsb_place(written: bytes) -> int:
    """A row or a column, which the file counts from 0."""
    return int.from_bytes(written, "little") + 1


def _xlsb_records(content: bytes) -> Iterator[tuple[int, int]]:
    """The kind of each record, and where its data starts. A record begins with its kind and its length."""
    at, end = 0, len(content)
    while at + 1 < end:
        kind, length = content[at], content[at + 1]
        if (kind | length) < 128:
            at += 2
        else:
            kind, at = _xlsb_number(content, at)
            length, at = _xlsb_number(content, at)
        yield kind, at
        at += length


def _xlsb_number(content: bytes, at: int) -> tuple[int, int]:
    """A number of up to four bytes, and where it ends. Each byte has seven bits of it, and says whether more follow."""
    number = 0
    for place, byte in enumerate(content[at : at + 4]):
        number, at = number | (byte & 127) << 7 * place, at + 1
        if byte < 128:
            break
    return number, at


def _xlsb_text(content: bytes, at: int) -> tuple[str, int]:
    """A text that follows its length, and where it ends."""
    end = at + 4 + 2 * int.from_bytes(content[at : at + 4], "little")
    return content[at + 4 : end].decode("utf-16-le", errors="replace"), end


def _box_around(rows: list[int], columns: list[int]) -> Box:
    return (min(rows), max(rows), min(columns), max(columns)) if rows else (1, 1, 1, 1)


def _ods_sheets(archive: zipfile.ZipFile) -> Iterator[tuple[str, int, Box]]:
    """Here a gap is one row or cell with a count of repeats."""
    for table in re.split(rb"<table:table\s", archive.read("content.xml"))[1:]:
        rows = bottom = right = 0
        for row in re.split(rb"<table:table-row(?=[\s>/])", table)[1:]:
            rows += 1 + _repeats(rb"rows", row)
            if (last := row.rfind(b"office:value-type")) >= 0:
                filled = row[: row.find(b">", last)]
                cells = filled.count(b"<table:table-cell") + filled.count(b"<table:covered-table-cell")
                bottom, right = rows, max(right, cells + _repeats(rb"columns", filled))
        name = re.search(rb'table:name="([^"]*)"', table)
        yield name[1].decode(errors="replace") if name else "", len(table), (1, bottom, 1, right)


def _repeats(noun: bytes, xml: bytes) -> int:
    return sum(int(count) - 1 for count in re.findall(rb'number-%b-repeated="(\d{1,12})"' % noun, xml))


def _number(letters: bytes) -> int:
    return sum((letter - ord("A") + 1) * 26**place for place, letter in enumerate(reversed(letters)))


def _letters(number: int) -> str:
    return _letters((number - 1) // 26) + chr(ord("A") + (number - 1) % 26) if number > 0 else ""
