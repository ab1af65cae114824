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
