"""A cell far from all others must not make a workbook take gigabytes."""

import random
import struct
import zipfile

import openpyxl
import pytest
from openpyxl.styles import Font

from umepi_db import InputError
from umepi_db.sources.readers import stray_cells

WORKSHEET = "http://schemas.openxmlformats.org/officeDocument/2006/relationships/worksheet"


def workbook(load, header=("time", "event"), **cells):
    book = openpyxl.Workbook()
    book.active.title = "Sales & more"
    for row in (header, [1, "A"], [2, "B"]):
        book.active.append(row)
    book.create_sheet("Notes")["A1"] = "read me"
    for sheet, (address, value) in zip(
        book, (cells.get("sales", ("D1", None)), cells.get("notes", ("D1", None))), strict=True
    ):
        sheet[address], sheet[address].font = value, Font(bold=True)
    book.save(load.folder / "data.xlsx")
    return load.folder / "data.xlsx"


@pytest.mark.parametrize("address", ["CC1048576", "XFD1000"])
@pytest.mark.parametrize("sheet", [None, "1"])
def test_a_stray_cell_is_refused(load, address, sheet):
    with pytest.raises(InputError, match=f"sheet 'Sales & more'.* {address}"):
        load(workbook(load, sales=(address, "x")), sheet=sheet)


def test_on_another_sheet_it_does_not_matter(load):
    summary = load(workbook(load, notes=("CC1048576", 1)))
    assert summary.rows == 2 and "'Notes' was passed over" in str(summary)
    with pytest.raises(InputError, match="Likely: `time='step', event='action'`"):
        load(workbook(load, ("step", "action"), notes=("CC1048576", 1)))


def test_a_far_cell_with_only_a_style_is_not_stray(load):
    assert load(workbook(load, sales=("CC1048576", None))).rows == 2


def with_rows(load, rows):
    """A workbook whose first sheet has this XML for its rows, and declares a small size."""
    sheet = f'<worksheet><dimension ref="A1:B10"/><sheetData>{rows}</sheetData></worksheet>'
    with zipfile.ZipFile(workbook(load)) as old, zipfile.ZipFile(load.folder / "rows.xlsx", "w") as new:
        for name in old.namelist():
            new.writestr(name, sheet if name.endswith("sheet1.xml") else old.read(name))
    return load.folder / "rows.xlsx"


CELL = '<c t="str"><v>{}</v></c>'.format
TABLE = f"<row>{CELL('time')}{CELL('event')}</row><row>{CELL(1)}{CELL('A')}</row>"
FIRST = '<row r="1"><c r="A1"><v>1</v></c></row>'
STRAY = "<c/>" * 80 + CELL("x")


@pytest.mark.parametrize(
    ("start", "empty_rows", "end"),
    [
        (TABLE, 0, f'<row r="1048576">{STRAY}</row>'),
        (TABLE, 1048573, f"<row>{STRAY}</row>"),
        (FIRST, 1048574, f"<row>{STRAY}</row>"),
        (FIRST, 0, f'<row r="1048575"/><row><c r="CB1048576" s="0"/>{CELL("x")}</row>'),
        (FIRST, 0, '<row><c r="cc1048576"><v>1</v></c></row>'),
        (FIRST, 0, "<row><c s='0'\nr = 'CC1048576'><v>1</v></c></row>"),
        (FIRST, 0, f'<x:row r="1048576">{"<x:c></x:c>" * 80}<x:c><x:v>1</x:v></x:c></x:row>'),
    ],
    ids=["cells", "rows", "late", "mixed", "lower case", "spaces", "prefix"],
)
def test_a_stray_cell_with_no_usual_address(load, start, empty_rows, end):
    with pytest.raises(InputError, match="CC1048576"):
        load(with_rows(load, start + "<row/>" * empty_rows + end))


def test_cells_with_no_address_load(load):
    load(with_rows(load, TABLE + f'<row r="1048576">{"<c/>" * 80}<c s="0"></c></row>'))
    assert load.events("time, event") == [(1, "A")]


def test_tags_are_found_across_pieces(load, monkeypatch):
    path = with_rows(load, TABLE + f'<row r="1048576">{STRAY}<c s="0"></c></row>')
    for size in range(50, 80):
        monkeypatch.setattr(stray_cells, "_PIECE_BYTES", size)
        with zipfile.ZipFile(path) as archive:
            assert stray_cells.far_corners(archive) == {"Sales & more": "CC1048576"}


def test_a_stray_cell_in_ods(load):
    cell = '<table:table-cell office:value-type="string"><text:p>{}</text:p></table:table-cell>'.format
    row = "<table:table-row>{}</table:table-row>".format
    gap = '<table:table-row table:number-rows-repeated="1048573"><table:table-cell/></table:table-row>'
    table = row(cell("time") + cell("event")) + row(cell("1") + cell("A")) + gap

    def ods(rows):
        with zipfile.ZipFile(load.folder / "data.ods", "w") as archive:
            archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
            archive.writestr("META-INF/manifest.xml", "<manifest:manifest/>")
            archive.writestr(
                "content.xml", f'<office:body><table:table table:name="S">{rows}</table:table></office:body>'
            )
        return load.folder / "data.ods"

    assert load(ods(table)).rows == 1
    with pytest.raises(InputError, match="CC1048576"):
        load(ods(table + row('<table:table-cell table:number-columns-repeated="80"/>' + cell("x"))))


def record(kind, data=b""):
    def number(value):
        return bytes([value]) if value < 128 else bytes([value & 127 | 128]) + number(value >> 7)

    return number(kind) + number(len(data)) + data


def text(value):
    return struct.pack("<I", len(value)) + value.encode("utf-16-le")


def xlsb(load, sheets, *, declares_size):
    """Each sheet maps a row and a column, from 0, to a text, or to None for a cell that has only a style."""
    with zipfile.ZipFile(load.folder / "data.xlsb", "w") as archive:
        archive.writestr("[Content_Types].xml", "<Types/>")
        links, names = "", b""
        for number, (name, cells) in enumerate(sheets.items()):
            links += f'<Relationship Id="r{number}" Type="{WORKSHEET}" Target="worksheets/{number}.bin"/>'
            names += record(156, struct.pack("<II", 0, number + 1) + text(f"r{number}") + text(name))
            bottom, right = map(max, zip(*cells, strict=True)) if declares_size else (0, 0)
            content = record(129) + record(148, struct.pack("<4I", 0, bottom, 0, right)) + record(145)
            for (row, column), value in sorted(cells.items()):
                place = struct.pack("<II", column, 0)
                content += record(0, struct.pack("<I21x", row))
                content += record(6, place + text(value)) if value else record(1, place)
            archive.writestr(f"xl/worksheets/{number}.bin", content + record(146) + record(130))
        archive.writestr("xl/_rels/workbook.bin.rels", f"<Relationships>{links}</Relationships>")
        archive.writestr("xl/workbook.bin", record(131) + record(143) + names + record(144) + record(157) + record(132))
    return load.folder / "data.xlsb"


@pytest.mark.parametrize("declares_size", [True, False])
def test_a_stray_cell_in_xlsb(load, declares_size):
    table = {(0, 0): "time", (0, 1): "event", (1, 0): "1", (1, 1): "A" * 100}
    far = (1048575, 80)

    def loaded(sheets):
        return load(xlsb(load, sheets, declares_size=declares_size))

    assert loaded({"Sales": table}).rows == 1
    assert loaded({"Sales": table | {far: None}}).rows == 1
    with pytest.raises(InputError, match=r"sheet 'Sales & möre'.* CC1048576"):
        loaded({"Sales & möre": table | {far: "x"}})
    summary = loaded({"Notes": {(0, 0): "read me", far: "x"}, "Sales": table})
    assert summary.rows == 1 and "'Notes' was passed over" in str(summary)


def test_the_far_corner_is_found_wherever_the_cells_are(load, monkeypatch):
    monkeypatch.setattr(stray_cells, "MOST_CELLS", 0)
    chance = random.Random(3)
    for _ in range(20):
        book = openpyxl.Workbook()
        book.active["A1"] = book.active["DA500"] = 1
        for _ in range(5):
            book.active.cell(chance.randint(1, 2**20), chance.randint(1, 2**14), chance.choice([1, "a", True]))
        book.save(load.folder / "data.xlsx")
        with zipfile.ZipFile(load.folder / "data.xlsx") as archive:
            assert stray_cells.far_corners(archive) == {"Sheet": book.active.dimensions.removeprefix("A1:")}


def test_a_damaged_workbook_loads_or_is_an_input_error(load):
    content, chance = workbook(load).read_bytes(), random.Random(5)
    for _ in range(25):
        damaged = bytearray(content)
        damaged[chance.randrange(len(content))] ^= 1 << chance.randrange(8)
        try:
            assert load.text(bytes(damaged), "damaged.xlsx").rows == 2
        except InputError as error:
            assert "damaged.xlsx" in str(error)
