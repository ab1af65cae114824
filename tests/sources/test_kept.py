"""--keep, and the view `lines`."""

import datetime
import sqlite3
from decimal import Decimal

import duckdb
import polars as pl
import pytest
from sales import ROLES, contents, random_sales

import umepi_db
from umepi_db import InputError


def load_values(db, tmp_path, values, **options):
    path = tmp_path / "lines.csv"
    path.write_text("time;event;x\n" + "".join(f"{time};a;{value}\n" for time, value in enumerate(values)))
    return db.load(path, keep="x", **options)


@pytest.mark.parametrize(
    ("values", "expected"),
    [
        (["7", "-12", "", "NULL"], [7, -12, None, None]),
        (["007", "12", "NA"], ["007", "12", "NA"]),
        (["+49", "1"], ["+49", "1"]),
        (["12345678901234567890123", "1"], ["12345678901234567890123", "1"]),
        (["12E4", "1E4"], ["12E4", "1E4"]),
        (["1.5", "2"], [Decimal("1.5"), 2]),
        (["1,5", "2"], [Decimal("1.5"), 2]),
        (["0.123456789", "1e-07", "NaN"], [0.123456789, 1e-7, None]),
        (["2025-01-31"], [datetime.date(2025, 1, 31)]),
        (
            ["2025-01-31", "2025-01-31T09:30:00Z"],
            [datetime.datetime(2025, 1, 31), datetime.datetime(2025, 1, 31, 9, 30)],
        ),
        (["2025-02-31"], ["2025-02-31"]),
        (["TRUE", "false"], [True, False]),
        (["2025-01-31", "7"], ["2025-01-31", "7"]),
        (["", ""], [None, None]),
    ],
)
def test_a_column_gets_a_type_that_loses_nothing(db, tmp_path, values, expected):
    load_values(db, tmp_path, values)
    assert db.sql("SELECT x FROM lines ORDER BY time")["x"].to_list() == expected


def test_text_that_the_source_declares_stays_text(db):
    db.load(pl.DataFrame({"time": [1], "event": "a", "code": "12", "number": 12.0}), keep=["code", "number"])
    assert db.sql("SELECT code, number FROM lines").rows() == [("12", 12)]


def test_an_append_widens_a_type_and_says_so(db, tmp_path):
    load_values(db, tmp_path, ["7"])
    summary = load_values(db, tmp_path, ["", "007"], append=True)
    assert "held numbers, but this load has values such as '007'" in summary.warnings[0]
    assert db.sql("SELECT x FROM lines WHERE x NOTNULL ORDER BY time")["x"].to_list() == ["7", "007"]


@pytest.mark.parametrize("seed", range(4))
def test_keeping_columns_changes_no_event(db, seed):
    sales = random_sales(seed, with_returns=True, with_losses=True)
    options = ROLES | {"returns": "net", "losses": "keep"}
    db.load(sales, **options)
    db.load(sales, dataset="kept", keep="id,sku,units", **options)
    assert contents(db) == contents(db, "kept")


def test_lines_of_one_time_point_share_a_return(db):
    rows = {"time": [1, 1, 2], "event": "mug", "quantity": [1, 3, -2], "unit_utility": [8, 4, 0], "id": [1, 2, 3]}
    db.load(pl.DataFrame(rows), returns="net", keep="id")
    assert db.sql("SELECT id, quantity, utility FROM lines ORDER BY id").rows() == [(1, 0.5, 4), (2, 1.5, 6)]


def write_as(format, frame, path):
    if format == "sqlite":
        with sqlite3.connect(path) as connection:
            connection.execute("CREATE TABLE t (time, event, store, brand)")
            connection.executemany("INSERT INTO t VALUES (?, ?, ?, ?)", frame.rows())
    elif format == "duckdb":
        with duckdb.connect(path) as connection:
            connection.from_arrow(frame).create("t")
    elif format == "xlsx":
        frame.to_pandas().to_excel(path, index=False)
    else:
        getattr(frame, f"write_{format}")(path)
    return {"table": "t"} if format in ("sqlite", "duckdb") else {}


@pytest.mark.parametrize("format", ["csv", "parquet", "ipc", "json", "ndjson", "xlsx", "sqlite", "duckdb", "pandas"])
def test_every_kind_of_table_keeps_its_columns(db, tmp_path, format):
    frame = pl.DataFrame({"time": [1, 1], "event": "a", "store": [7, None], "brand": ["007", "it's"]})
    source = frame.to_pandas() if format == "pandas" else tmp_path / f"sales.{format}"
    summary = db.load(
        source, keep="store, brand, event", **({} if format == "pandas" else write_as(format, frame, source))
    )
    assert summary.kept == {"store": "numbers", "brand": "text", "source_event": "text"}
    assert db.sql("SELECT store, brand, source_event FROM lines ORDER BY ALL").rows() == [
        (7, "007", "a"),
        (None, "it's", "a"),
    ]


def test_logs_and_folders_keep_their_fields(db, tmp_path):
    (tmp_path / "shop=7").mkdir()
    (tmp_path / "shop=7" / "access.log").write_text(
        '1.2.3.4 - - [10/Oct/2025:13:55:36 +0000] "GET /a HTTP/1.1" 404 5\n'
    )
    db.load(tmp_path / "shop=7" / "access.log", keep="status,shop")
    (tmp_path / "cases.xes").write_text(
        '<log><trace><int key="AMOUNT" value="5"/><event><string key="concept:name" value="a"/>'
        '<string key="org:resource" value="Bo"/></event></trace></log>'
    )
    db.load(tmp_path / "cases.xes", keep="AMOUNT,org:resource", dataset="xes")
    found = db.sql('SELECT status, shop, amount, "org:resource" FROM lines ORDER BY dataset').rows()
    assert found == [(404, 7, None, None), (None, None, 5, "Bo")]


@pytest.mark.parametrize("name", ["shop", "umepi"])
def test_datasets_share_the_view_and_take_their_columns_with_them(tmp_path, name):
    with umepi_db.connect(tmp_path / f"{name}.duckdb") as db:
        for dataset, columns in (("a", {"store": 7, "it's": 1.5}), ("b", {"STORE": "north"}), ("c", {})):
            db.load(pl.DataFrame({"time": [1], "event": "e", **columns}), dataset=dataset, keep=list(columns))
        assert db.sql("""SELECT store, "it's" FROM lines ORDER BY dataset""").rows() == [
            ("7", 1.5),
            ("north", None),
            (None, None),
        ]
        assert db.mine(top_k=1, mtd=0, dataset="a", where="store < 50").episode_count == 1
        db.drop(dataset="b")
        assert db.sql("SELECT max(store) FROM lines").item() == 7
        db.load(pl.DataFrame({"time": [1], "event": "e"}), dataset="a", replace=True)
        assert db.sql("FROM lines").columns == [
            "dataset",
            "sequence",
            "time",
            "timestamp",
            "event",
            "quantity",
            "utility",
        ]


def test_lines_are_read_in_duckdb_1_and_survive_a_backup(tmp_path, old_client):
    query = "SELECT id, store, category, utility::VARCHAR FROM umepi.lines ORDER BY ALL"
    with umepi_db.connect(tmp_path / "shop.duckdb") as db:
        db.load(random_sales(1, with_returns=True), keep="id,store,category", returns="net", **ROLES)
        db.mine(top_k=2, mtd=1, by="category")
        db.load(random_sales(2).filter(pl.col("day") > 8), append=True, replace_since=9)
        expected = list(map(list, db.sql(query).rows()))
    assert old_client(tmp_path / "shop.duckdb", query) == [expected]
    with duckdb.connect(tmp_path / "shop.duckdb") as original, duckdb.connect(tmp_path / "copy.duckdb") as copy:
        original.execute(f"EXPORT DATABASE '{tmp_path / 'backup'}'")
        copy.execute(f"IMPORT DATABASE '{tmp_path / 'backup'}'")
        assert list(map(list, copy.sql(query).fetchall())) == expected


def test_a_table_of_the_user_called_lines_keeps_its_name(db):
    db.load(random_sales(1), **ROLES)
    db.sql("CREATE TABLE lines AS SELECT 'mine' AS owner", write=True)
    assert db.sql("FROM lines").rows() == db.sql("FROM main.lines").rows() == [("mine",)]
    assert "sequence" in db.sql("FROM umepi.lines").columns


@pytest.mark.parametrize(
    ("keep", "message"),
    [
        ("stor", "no column 'stor'. Did you mean 'store'.*Check `keep=`"),
        ("store,", "takes the names of columns"),
        (7, "takes text"),
        ("store,STORE", "two columns the name"),
    ],
)
def test_mistakes(db, keep, message):
    with pytest.raises(InputError, match=message):
        db.load(random_sales(1), keep=keep, **ROLES)
