"""An output file is what its name says."""

import bz2
import csv
import gzip
import io
import lzma
import sys
import zipfile
from datetime import datetime

import duckdb
import openpyxl
import polars as pl
import pytest

import umepi_db
from umepi_db.results import formats, workbook
from umepi_db.runtime import compression

UTILITIES = [51, 49, 49, 48, 47]


@pytest.fixture
def mined(example):
    example.mine(min_util="50%", mtd=2)
    return example


def sheet_of(path):
    return openpyxl.load_workbook(path).active


def write_query(db, query, path, format="xlsx"):
    with db._answers.sql(query, None, write=False) as result:
        formats.write(result, format, path)
    return path


def test_table_suffixes(mined, tmp_path):
    def read_tsv(path):
        return pl.read_csv(path, separator="\t")

    def read_xlsx(path):
        names, *rows = sheet_of(path).values
        return pl.DataFrame(rows, schema=names, orient="row")

    readers = {"csv": pl.read_csv, "tsv": read_tsv, "TAB": read_tsv, "pq": pl.read_parquet, "xlsx": read_xlsx}
    for suffix, read in (readers | {"ndjson": pl.read_ndjson, "txt": pl.read_csv, "2024": pl.read_csv}).items():
        assert mined.export(tmp_path / f"run.{suffix}") == {"episodes": 5}
        assert read(tmp_path / f"run.{suffix}")["utility"].to_list() == UTILITIES


def test_compression_suffixes(mined, tmp_path, monkeypatch):
    monkeypatch.setattr(compression, "_FRAME_BYTES", 100)
    mined.export(tmp_path / "run.tsv")
    plain = (tmp_path / "run.tsv").read_bytes()
    unpackers = {"gz": gzip.decompress, "bz2": bz2.decompress, "xz": lzma.decompress}
    for suffix, unpack in (unpackers | {"zip": lambda data: zipfile.ZipFile(io.BytesIO(data)).read("run.tsv")}).items():
        mined.export(tmp_path / f"run.tsv.{suffix}")
        assert unpack((tmp_path / f"run.tsv.{suffix}").read_bytes()) == plain
    mined.export(tmp_path / "run.tsv.zst")
    query = "SELECT list(utility) FROM read_csv(?, compression = 'zstd', delim = '\t')"
    assert duckdb.execute(query, [str(tmp_path / "run.tsv.zst")]).fetchall() == [(UTILITIES,)]


@pytest.mark.parametrize("name", ["x.xls", "x.feather", "x.csv.lz4", "x.tgz", "x.csv.gz.gz", "x.duckdb", "X.PDF"])
def test_other_known_suffixes_are_refused_unless_a_format_is_given(mined, tmp_path, name):
    with pytest.raises(umepi_db.InputError, match="or give `format="):
        mined.export(tmp_path / name)
    assert list(tmp_path.iterdir()) == []
    assert mined.export(tmp_path / name, format="csv") == {"episodes": 5}


def test_a_format_wins_over_the_name(mined, tmp_path):
    mined.export(tmp_path / "run.xlsx", format="jsonl")
    assert pl.read_ndjson(tmp_path / "run.xlsx")["utility"].to_list() == UTILITIES


def test_tsv_quotes_and_guards_as_csv_does(db, tmp_path):
    path = write_query(db, "SELECT 'a' || chr(9) || 'b' AS x, '=1' AS y, 'c,d' AS z", tmp_path / "x.tsv", "tsv")
    assert list(csv.reader(io.StringIO(path.read_text()), delimiter="\t"))[1] == ["a\tb", "'=1", "c,d"]


def test_text_in_a_workbook_stays_text(db, tmp_path):
    from python_calamine import CalamineWorkbook

    texts = ["=1+1", "{=A1}", "007", "1e5", "2024-01-02", "https://example.org", " a ", "<r><t>&</t></r>", "_x0041_"]
    texts += ["\x1b[0m", "two\nlines", "日本"]
    values = ", ".join(f"'{text}'" for text in texts)
    path = write_query(db, f'SELECT unnest([{values}]) AS "=name"', tmp_path / "x.xlsx")
    assert {cell.data_type for cell in sheet_of(path)["A"]} == {"s"}
    assert [cell for (cell,) in CalamineWorkbook.from_path(path).get_sheet_by_index(0).to_python()] == ["=name", *texts]


def test_a_workbook_changes_no_value(db, tmp_path):
    cells = {
        "12.50::DECIMAL(38, 6)": 12.5,
        "-3": -3,
        "1234567890123.456789": "1234567890123.456789",
        "9007199254740993": "9007199254740993",
        "0.25::DOUBLE": 0.25,
        "'inf'::DOUBLE": "inf",
        "true": True,
        "NULL::INT": None,
        "DATE '2024-03-01'": datetime(2024, 3, 1),
        "DATE '1850-01-01'": "1850-01-01",
        "TIMESTAMP '2024-03-01 10:20:30'": datetime(2024, 3, 1, 10, 20, 30),
        "TIMESTAMP '2024-03-01 10:20:30.000001'": "2024-03-01 10:20:30.000001",
        "[['A']]": '[["A"]]',
    }
    _, row = sheet_of(write_query(db, f"SELECT {', '.join(cells)}", tmp_path / "x.xlsx")).values
    assert list(row) == list(cells.values())


def test_what_a_workbook_cannot_hold_is_refused(db, tmp_path, monkeypatch):
    monkeypatch.setattr(workbook, "_MOST_ROWS", 2)
    for query, words in [("FROM range(3)", "holds 2 rows"), ("SELECT repeat('x', 32768) AS a", "'a' has 32,768")]:
        with pytest.raises(umepi_db.InputError, match=words):
            write_query(db, query, tmp_path / "x.xlsx")
    assert list(tmp_path.iterdir()) == []


def test_a_workbook_needs_the_extra(mined, tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "xlsxwriter", None)
    with pytest.raises(umepi_db.ResourceError, match=r"umepi-db\[excel\]"):
        mined.export(tmp_path / "run.xlsx")
