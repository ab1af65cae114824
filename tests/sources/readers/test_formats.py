"""JSON, spreadsheets, Parquet and frames."""

import json
import sys
from datetime import date, datetime
from decimal import Decimal
from zoneinfo import ZoneInfo

import openpyxl
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from facts import assert_mentions

from umepi_db import InputError, ResourceError

RECORDS = [
    {"sequence": 17850.0, "time": "2024-03-14 15:09:00", "event": "007", "utility": 1.234},
    {"sequence": 17851.0, "time": "2024-03-15 08:00:00", "event": "Café", "utility": 0.1},
    {"sequence": None, "time": "2024-03-15 08:00:00", "event": "x", "utility": 1.0},
]
EXPECTED = [("17850", datetime(2024, 3, 14, 15, 9), "007", "1.234"), ("17851", datetime(2024, 3, 15, 8), "Café", "0.1")]
LINES = "".join(json.dumps(record) + "\n" for record in RECORDS)
FRAME = pl.DataFrame(RECORDS).with_columns(pl.col("time").str.to_datetime())


def check(load, summary):
    assert load.events("sequence, timestamp, event, utility") == EXPECTED
    assert summary.set_aside == {"empty sequence": 1}


@pytest.mark.parametrize(
    "content",
    [
        LINES,
        ("\n" + LINES).replace("\n", "\r\n\r\n").encode("utf-16"),
        json.dumps(RECORDS),
        json.dumps(RECORDS, indent=2),
        json.dumps({"count": 3, "result": {"rows": RECORDS}}),
        json.dumps({"links": [{"next": None}], "data": RECORDS}, indent=1),
    ],
    ids=range(6),
)
def test_json(load, content):
    check(load, load.text(content, "data", decimal=","))


def test_json_keys_may_be_nested_or_come_late(load):
    lines = '{"time": 1, "item": {"a/b": "A"}}\n' * 30_000 + '{"item": {"a/b": "B"}, "time": 2, "utility": "$5"}\n'
    assert load.text(lines, "data.jsonl", event="item.a/b").set_aside == {"empty amount": 30_000}
    assert load.events() == [(2, "B", "5")]


def test_one_record_with_a_list_in_it_is_no_wrapper(load):
    load.text('{"time": 1, "event": "A", "tags": [{"name": "x"}]}', "data.json")
    assert load.events() == [(1, "A", "1")]


def test_json_numbers_keep_all_their_digits(load):
    load.text('[{"time": 1, "event": "n 1234567890.5", "utility": 12345678901234567.89}]', "data.json")
    assert load.events() == [(1, "n 1234567890.5", "12345678901234567.89")]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (LINES + '\n{"time": \n', ("line 5", "not a JSON object")),
        ("// exported today\n" + LINES, ("line 1", "not a JSON object")),
        (LINES + '{"time": 1, "event": ["A"]}\n', ("line 4", "array or an object")),
        ("```json\n" + json.dumps(RECORDS, indent=1), "line 1 is not valid JSON"),
        ('[\n{"time": 1, "event": "A"},\n{"time" 2}]', "line 3 is not valid JSON"),
        ('[{"time": 1, "event": "A"}, 3]', ("record 2", "not a JSON object")),
        (LINES + '{"deep": ' + "[" * 5000 + "]" * 5000 + "}", "nested too deeply"),
        ("[]", "has no records"),
        ("[" * 100_000, "nested too deeply"),
    ],
    ids=range(9),
)
def test_bad_json(load, content, cause):
    assert_mentions(load.refusal(content, "data.json"), cause)


def workbook(load, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(load.folder / "data.xlsx")
    return load.folder / "data.xlsx"


def test_a_sheet_with_a_title_among_other_sheets(load):
    rows = [[], [None, "Sales"], *([None, *row] for row in (FRAME.columns, [], *FRAME.rows()))]
    check(load, load(workbook(load, Empty=[], Notes=[["read me"]], Sales=rows)))
    assert load.rows('SELECT source[-13:], "row" FROM umepi.rejects') == [("sheet 'Sales'", 7)]


def test_cells_keep_their_own_types(load):
    rows = [
        [date(2024, 3, 4), 7, 1.234],
        ["14/03/2024", "007", "1.234,5"],
        [datetime(2024, 3, 5), 1.5, 12345678.123456],
    ]
    summary = load(workbook(load, Sheet=[["time", "event", "utility"], *rows]))
    assert load.events() == [(19786, "7", "1.234"), (19787, "1.5", "12345678.123456"), (19796, "007", "1234.5")]
    assert summary.warnings == ()


def test_choosing_a_sheet(load):
    path = workbook(load, North=[["time", "event"], [1, "N"]], South=[["time", "event"], [1, "S"]])
    with pytest.raises(InputError, match=r"'North', 'South'. Choose one with `sheet="):
        load(path)
    with pytest.raises(InputError, match="Did you mean 'South'"):
        load(path, sheet="Suoth")
    for sheet in ("south", "2"):
        load(path, sheet=sheet)
        assert load.events("event") == ["S"]


def test_a_damaged_workbook(load):
    assert "as a spreadsheet" in load.refusal(b"\xd0\xcf\x11\xe0" + b"\0" * 600, "data.xls")


def test_a_missing_extra_is_named(load, monkeypatch):
    monkeypatch.setitem(sys.modules, "python_calamine", None)
    with pytest.raises(ResourceError, match=r"umepi-db\[excel\]"):
        load(workbook(load, Sheet=[]))


def test_parquet(load):
    (load.folder / "event=wrong").mkdir()
    FRAME.write_parquet(path := load.folder / "event=wrong" / "part[0]")
    check(load, load(path, decimal=","))


FRAMES = {
    "polars": lambda: FRAME,
    "lazy": FRAME.lazy,
    "polars with odd types": lambda: FRAME.with_columns(
        pl.col("sequence").cast(pl.Int128),
        pl.col("event").cast(pl.Categorical),
        pl.col("utility").cast(pl.Float32),
        pl.col("time").dt.cast_time_unit("ns"),
        unused=pl.Series([object()] * 3),
    ),
    "bytes": lambda: FRAME.with_columns(pl.col("event").cast(pl.Binary)),
    "nan for missing": lambda: FRAME.fill_null(float("nan")),
    "zoned": lambda: FRAME.with_columns(pl.col("time").dt.replace_time_zone("Asia/Tokyo")),
    "decimals": lambda: FRAME.with_columns(pl.col("utility").cast(pl.Decimal(10, 3))),
    "pandas": FRAME.to_pandas,
    "pandas with an index": lambda: FRAME.to_pandas().set_index("time"),
    "pandas of objects": lambda: FRAME.to_pandas().astype(object),
    "pandas of categories": lambda: FRAME.to_pandas().astype("category"),
    "pandas on arrow": lambda: FRAME.to_pandas(use_pyarrow_extension_array=True),
    "arrow": FRAME.to_arrow,
    "arrow reader": lambda: FRAME.to_arrow().to_reader(),
    "arrow batch": lambda: FRAME.to_arrow().to_batches()[0],
}


@pytest.mark.parametrize("kind", FRAMES)
def test_frames(load, kind):
    check(load, load(FRAMES[kind](), decimal=","))


def test_pandas_objects_are_not_typed_from_a_sample(load):
    late = datetime(2024, 1, 1, 9, tzinfo=ZoneInfo("Asia/Tokyo"))
    frame = pd.DataFrame({"time": late, "event": [7] * 5000 + ["007"], "utility": [1] * 5000 + [Decimal("0.125")]})
    load(frame)
    assert load.events("timestamp, event, utility") == [
        (datetime(2024, 1, 1, 9), "007", "0.125"),
        (datetime(2024, 1, 1, 9), "7", "5000"),
    ]
    assert frame["event"].dtype == object


@pytest.mark.parametrize(
    ("frame", "cause"),
    [
        (pl.DataFrame({"time": [1], "event": [["A"]]}), "holds a list"),
        (pl.DataFrame({"time": [1, 2], "event": "A", "utility": [1.0, float("inf")]}), "the frame, row 2: 'inf'"),
        (pl.DataFrame({"time": [1], "event": ["a\0b"]}), "NUL"),
        (pl.LazyFrame({"time": ["x"], "event": ["A"]}).cast({"time": pl.Int64}), "Cannot read the frame"),
        (FRAME.clear(), "has no rows"),
        (pd.DataFrame([[1, "A"]]), "columns.*'0' and '1'"),
        (pl.DataFrame(), "no columns"),
        (pa.table({"time": [1]}), "no column 'event'"),
        (pl.Series("time", [1]), "the frame"),
    ],
    ids=range(9),
)
def test_bad_frames(load, frame, cause):
    with pytest.raises(InputError, match=cause):
        load(frame)
