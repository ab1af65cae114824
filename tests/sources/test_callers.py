"""Each caller gets the columns that it asks for, and errors in its own words."""

import datetime
import io
import json
import re
import sqlite3
import zipfile

import duckdb
import openpyxl
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from umepi_db import InputError
from umepi_db.core.errors import unspelled
from umepi_db.core.load_options import Options
from umepi_db.core.spelling import for_command_line
from umepi_db.runtime.workspace import workspace
from umepi_db.sources.caller import Caller
from umepi_db.sources.columns import Wanted, find
from umepi_db.sources.given_times import read_time
from umepi_db.sources.groups import read_groups
from umepi_db.sources.origins import origins_of, read_table

DAYS = "sequence,time,event\na,2024-01-01,A\nb,2024-01-02,B\n"
GROUPS_OPTIONS = {"--groups", "--groups-table", "--key-column", "--group-column", "--since-column", "--until-column"}
JANUARY_31 = (datetime.date(2024, 1, 31) - datetime.date(1970, 1, 1)).days


class Dataset:
    """As much of one as groups and times depend on."""

    dataset, sequence_column, sequences = "shop", "customer", 2

    def __init__(self, time_unit="day", timezone="UTC"):
        self.time_unit, self.timezone = time_unit, time_unit and timezone


def workbook(**sheets):
    book, saved = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(saved)
    return saved.getvalue()


def sqlite_file(script):
    connection = sqlite3.connect(":memory:")
    connection.executescript(script)
    content = connection.serialize()
    connection.close()
    return content


def archive(*names):
    saved = io.BytesIO()
    with zipfile.ZipFile(saved, "w") as zipped:
        for name in names:
            zipped.writestr(name, "x")
    return saved.getvalue()


def refusal(call, options):
    """The message for the command line, which has none of the words of a load and no flag but these."""
    with pytest.raises(InputError) as raised:
        call()
    message = for_command_line(unspelled(raised.value))
    wording = re.sub(r"\S*/\S*|'[^']*'", "", message)
    assert not re.search(r"\b(load|events?|label|utilities)\b", wording), message
    assert set(re.findall(r"--[a-z-]+", wording)) <= options, message
    return message


@pytest.fixture
def shop(load):
    load.text(DAYS)
    return load


class Deliveries(Wanted):
    """Columns that no reader has heard of."""

    table = "deliveries"

    def __init__(self):
        self.kinds = {"van": "name", "left at": "time", "back": "time", "weight": "number", "select": "key"}
        self.caller = Caller("deliver", "deliveries", "{}", {"table": "table"})

    def fit(self, columns):
        return 2 * all(find(role, columns) for role in self.kinds)

    def choose(self, table):
        return {role: tuple(find(role, table.names)) for role in self.kinds}


@pytest.mark.parametrize(
    "form", ["csv", "ragged", "json", "parquet", "arrow", "xlsx", "sqlite", "duckdb", "polars", "pandas", "pyarrow"]
)
def test_every_reader_gives_the_columns_that_are_asked_for(load, form):
    row = {"select": "x", "unused": 0, "weight": 2.5, "back": "2024-01-02", "left at": "2024-01-01", "van": 7.0}
    frame, path, table = pl.DataFrame([row]), load.folder / f"rows.{form}", None
    text = frame.with_columns(pl.col("van").cast(int)).write_csv()
    if form in ("csv", "ragged"):
        path.write_text(text if form == "csv" else text + ",,,,,\n" + text.split("\n")[0])
    elif form == "json":
        path.write_text(json.dumps([row]))
    elif form == "xlsx":
        path.write_bytes(workbook(rows=[list(row), list(row.values())]))
    elif form in ("parquet", "arrow"):
        (frame.write_parquet if form == "parquet" else frame.write_ipc)(path)
    elif form in ("sqlite", "duckdb"):
        table = "t"
        script = "CREATE TABLE t AS SELECT " + ", ".join(
            f'CAST({value!r} AS {"TEXT" if isinstance(value, str) else "DOUBLE"}) AS "{name}"'
            for name, value in row.items()
        )
        connection = (sqlite3 if form == "sqlite" else duckdb).connect(path)
        connection.execute(script)
        connection.close()
    given = {"polars": frame, "pandas": pd.DataFrame([row]), "pyarrow": pa.Table.from_pylist([row])}.get(form, path)
    with workspace(threads=1) as work:
        read_table(work, origins_of(given), Options(table=table), Deliveries())
        query = 'SELECT van, "left at", back, unmarked(weight), "select" FROM deliveries'
        assert work.execute("test", query) == [("7", "2024-01-01", "2024-01-02", "2.5", "x")]


TWO_SHEETS = {name: [["sequence", "group"], ["a", "x"]] for name in ("one", "two")}
ONE_TABLE = sqlite_file("CREATE TABLE t (sequence, [group])")
OCEL = sqlite_file("CREATE TABLE event_object (a); CREATE TABLE event_map_type (a); CREATE TABLE object_map_type (a)")
BAD_FILES = [
    ("x.csv", b"a,b\n1,\xff\x81\n", "UTF-8"),
    ("x.csv", b"a,b\nc,d\ne,\0\n", "NUL"),
    ("x.csv", b"a" * 8_000_001, "longer"),
    ("x.csv", archive("a", "b"), "archive"),
    ("x.csv", b'<?xml version="1.0"?><log/>', "takes a table of"),
    ("x.json", b"[1, 2]", "no records"),
    ("x.json", b'{\n"a": ', "not valid JSON"),
    ("x.json", b'{"objects": [{"a": 1}], "events": [{"b": 1}], "eventTypes": []}', "has no column"),
]


@pytest.mark.parametrize(
    ("name", "content", "table", "facts"),
    [
        *((name, content, None, [fact]) for name, content, fact in BAD_FILES),
        ("x.csv", "sequence,group\n", None, ["no rows", "--groups"]),
        ("x.csv", "sequence,group\na,x\n", "t", ["not a database", "--groups-table"]),
        ("x.csv", "sequence,group\na,x\nb,y,z\n", None, ["line 3", "3 fields"]),
        ("x.xlsx", workbook(**TWO_SHEETS), None, ["'one', 'two'", "--groups-table"]),
        ("x.xlsx", workbook(**TWO_SHEETS), "three", ["no sheet 'three'", "--groups-table"]),
        ("x.sqlite", ONE_TABLE, None, ["is a database", "--groups-table"]),
        ("x.sqlite", ONE_TABLE, "u", ["no table 'u'", "--groups-table"]),
        ("x.sqlite", OCEL, None, ["is a database", "--groups-table"]),
    ],
    ids=lambda value: str(value)[:20],
)
def test_a_bad_file_of_groups(shop, name, content, table, facts):
    path = shop.write(name, content)
    message = refusal(lambda: shop.db.compare(mtd="1d", groups=path, groups_table=table), GROUPS_OPTIONS)
    assert all(fact in message for fact in facts), message


@pytest.mark.parametrize(
    ("groups", "table", "facts"),
    [
        (pl.DataFrame({"sequence": ["a"], "group": [["x"]]}), None, ["frame of groups", "the group is one value"]),
        (pd.DataFrame({"sequence": [["a"]], "group": ["x"]}), None, ["the key is one value"]),
        (pa.table({"sequence": ["a"], "group": ["x"], "until": [[1]]}), None, ["'until'", "the time is one value"]),
        (pl.DataFrame({"sequence": ["a"], "group": ["x"]}), "t", ["not a database", "--groups-table"]),
        ({"a": "x"}, None, ["compare --groups takes", "not dict"]),
        (7, "t", ["compare --groups takes", "not int"]),
        ([], None, ["--groups", "empty"]),
        ("ftp://localhost/groups.csv", None, ["postgresql://"]),
    ],
    ids=lambda value: type(value).__name__,
)
def test_groups_that_are_no_file(shop, groups, table, facts):
    message = refusal(lambda: shop.db.compare(mtd="1d", groups=groups, groups_table=table), GROUPS_OPTIONS)
    assert all(fact in message for fact in facts), message


def test_an_empty_folder_of_groups(shop):
    (folder := shop.folder / "empty").mkdir()
    assert "no files" in refusal(lambda: shop.db.compare(mtd="1d", groups=folder), GROUPS_OPTIONS)


@pytest.mark.parametrize("name", ["missing", "twice"])
def test_a_table_of_the_database_is_named_by_groups_itself(shop, name):
    shop.connection.execute(
        "CREATE SCHEMA a; CREATE SCHEMA b; CREATE TABLE a.twice (x INT); CREATE TABLE b.twice (x INT)"
    )
    assert "--groups" in refusal(lambda: shop.db.compare(mtd="1d", groups=name), {"--groups"})


@pytest.mark.parametrize(("table", "fact"), [(None, "--groups-table"), ("u", "--groups-table"), ("t", "the group is")])
def test_bad_groups_in_postgres(shop, postgres, table, fact):
    postgres.execute("""CREATE TABLE t AS SELECT 'a' AS sequence, ARRAY['x'] AS "group" """)
    assert fact in refusal(lambda: shop.db.compare(mtd="1d", groups=postgres.url, groups_table=table), GROUPS_OPTIONS)


@pytest.mark.parametrize(
    ("until", "fact"),
    [
        ("soon", "2024-01-31"),
        ("03/04/2024", "2024-01-31"),
        ("2024-03-01 10:00 CST", "2024-01-31"),
        ("2024-03-01T10:00:00Z", "UTC offset"),
    ],
)
def test_an_unreadable_limit_is_shown_with_its_place(shop, until, fact):
    path = shop.write("x.csv", f"sequence,group,since,end\na,x,2024-01-01,\nb,y,2024-01-01,{until}\n")
    message = refusal(lambda: shop.db.compare(mtd="1d", groups=path, until_column="end"), GROUPS_OPTIONS)
    assert all(each in message for each in ("line 3", "'end'", repr(until), fact)), message


def limits(groups, data):
    with workspace(threads=1) as work:
        read_groups(work, None, data, groups, None, dict.fromkeys(("key", "group", "since", "until")))
        return work.execute("test", "SELECT since, until FROM given_groups ORDER BY sequence")


@pytest.mark.parametrize(("unit", "expected"), [("day", JANUARY_31), (None, 20240131)])
def test_limits_that_pandas_has_turned_into_floats(unit, expected):
    groups = pd.DataFrame({"customer": ["a", "b"], "group": "x", "since": [None, 20240131], "until": [20240131, None]})
    assert limits(groups, Dataset(unit)) == [(None, expected), (expected, None)]


@pytest.mark.parametrize("role", ["since", "until"])
def test_either_limit_may_be_an_instant_as_spark_writes_it(tmp_path, role):
    table = pa.table({"customer": ["a"], "group": ["x"], role: [datetime.datetime(2024, 1, 30, 23, 30)]})
    pq.write_table(table, path := tmp_path / "x.parquet", use_deprecated_int96_timestamps=True)
    assert JANUARY_31 in limits(path, Dataset(timezone="Europe/Berlin"))[0]


@pytest.mark.parametrize(
    ("name", "content", "fact"),
    [
        *BAD_FILES,
        ("x.csv", "pattern\nA -> B\n", "column of episodes"),
        ("x.csv", ONE_TABLE, "match takes a file"),
        ("x.parquet", None, "the episode is one value"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_a_bad_file_of_episodes(shop, name, content, fact):
    path = shop.write(name, content or "")
    if content is None:
        pl.DataFrame({"episode": [["A", "B"]]}).write_parquet(path)
    message = refusal(lambda: shop.db.match(str(path), mtd="1d"), set())
    assert fact in message
    assert "group" not in message


@pytest.mark.parametrize("content", ["[1, 2]", '{\n"a": '])
def test_a_price_list_is_not_offered_the_format_of_the_events(load, content):
    assert "input_format" not in load.refusal(DAYS, utilities=load.write("prices.json", content))


def test_single_times_are_read_without_a_table_of_rows():
    spellings = ["2024-01-31", "2024-01-31T23:59", "31.01.2024", "1/31/2024", "Jan 31, 2024", "20240131"]
    with workspace(threads=1) as work:
        assert {read_time(work, Dataset(), text, "as_of") for text in spellings} == {JANUARY_31}
        assert read_time(work, Dataset(None), "1e3", "as_of") == 1000
        assert not work.execute("test", "FROM duckdb_tables() WHERE table_name LIKE '%cells'")


@pytest.mark.parametrize("text", ["", "NULL", "03/04/2024", "Jan 31", "09:30", "17", "it's $x"])
def test_a_bad_single_time(text):
    with workspace(threads=1) as work:
        assert repr(text) in refusal(lambda: read_time(work, Dataset(), text, "as_of"), {"--as-of"})
