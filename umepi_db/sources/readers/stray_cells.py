"""Finds the sheets in which a stray cell lies far from all others.

The library that reads workbooks sets memory aside for the whole rectangle around a sheet's cells, and ends the process
if it gets none. So the XML of xlsx and ods files is measured first.
"""

import re
import zipfile
from collections.abc import Iterator
from pathlib import PurePosixPath
from typing import IO

MOST_CELLS = 10_000_000
"""A sheet may span this many cells, or one for each byte of its XML if that is more."""

_DIMENSION = re.compile(rb'<(?:\w+:)?dimension ref="[A-Z]+\d+:([A-Z]{1,3})(\d{2,7})"')
# Cells that only have a style are empty, and do not count.
_FILLED_CELL = re.compile(rb"""[<:]c\s(?:[^<>]*?\s)??r=["']([A-Z]{1,7})(\d{1,12})["'][^<>]*+(?<!/)>(?!</)""")
_TRUSTED_BYTES = 4_000_000

Box = tuple[int, int, int, int]
"""The first and last row, and the first and last column, from 1."""


def far_corners(archive: zipfile.ZipFile) -> dict[str, str]:
    """For each sheet that spans too many cells, by its name, the address of its far corner."""
    sheets = _ods_sheets(archive) if "content.xml" in archive.namelist() else _xlsx_sheets(archive)
    return {
        name: f"{_letters(right)}{bottom}"
        for name, size, (top, bottom, left, right) in sheets
        if (bottom - top + 1) * (right - left + 1) > max(MOST_CELLS, size)
    }


def _xlsx_sheets(archive: zipfile.ZipFile) -> Iterator[tuple[str, int, Box]]:
    from xml.etree import ElementTree

    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    targets = {link.get("Id"): PurePosixPath(link.get("Target", "")).parts[-2:] for link in links}
    parts = {PurePosixPath(part.filename.lower()).parts[-2:]: part for part in archive.infolist()}
    for sheet in ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet"):
        link = next((value for key, value in sheet.items() if key.endswith("}id")), None)
        target = tuple(name.lower() for name in targets.get(link, ()))
        if part := parts.get(target) or parts.get(("xl", *target)):
            with archive.open(part) as xml:
                yield sheet.get("name", ""), part.file_size, _xlsx_box(xml, part.file_size)


def _xlsx_box(xml: IO[bytes], size: int) -> Box:
    chunk = xml.read(1 << 20)
    # Searching a large sheet takes a while, so the size that it declares is believed if that is within the limit.
    declared = _DIMENSION.search(chunk) if size > _TRUSTED_BYTES else None
    if declared and _number(declared[1]) * int(declared[2]) <= size:
        return 1, int(declared[2]), 1, _number(declared[1])
    rows: list[int] = []
    columns: set[bytes] = set()
    while chunk:
        if cells := _FILLED_CELL.findall(chunk):
            letters, digits = zip(*cells, strict=True)
            numbers = list(map(int, set(digits)))
            rows += min(numbers), max(numbers)
            columns.update(letters)
        more = xml.read(1 << 20)
        chunk = more and chunk[-1000:] + more
    places = list(map(_number, columns))
    return (min(rows), max(rows), min(places), max(places)) if rows else (1, 1, 1, 1)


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
