"""Tables and queries of DuckDB, SQLite and PostgreSQL."""

import contextlib
import re
import signal
import sqlite3
import subprocess
import sys
import time
import traceback
from datetime import datetime

import duckdb
import pytest

import umepi_db
from umepi_db import InputError, ResourceError

SALES = """
CREATE TABLE "Sa""les" ("Customer" DOUBLE PRECISION, time TIMESTAMPTZ, event TEXT, utility DECIMAL(20, 3));
INSERT INTO "Sa""les" VALUES
    (17850, '2024-03-14 16:09:00+01:00', '007', 1.234), (NULL, '2024-03-14 16:09:00+01:00', 'x', 1);
"""
EXPECTED = [("17850", datetime(2024, 3, 14, 15, 9), "007", "1.234")]


@pytest.fixture(params=["duckdb", "sqlite", "postgres"])
def warehouse(request, tmp_path):
    if request.param == "postgres":
        server = request.getfixturevalue("postgres")
        server.execute(SALES)
        return server.url + "%20-cTimeZone%3DAsia/Tokyo%20-cDateStyle%3DGerman"
    path = tmp_path / "ware?house #1.db"
    if request.param == "duckdb":
        with duckdb.connect(tmp_path / "draft") as connection:
            connection.execute(SALES)
        return (tmp_path / "draft").rename(path)
    with contextlib.closing(sqlite3.connect(path)) as connection:
        connection.executescript(SALES)
    return path


@pytest.mark.parametrize("what", [{"table": 'sa"les'}, {"query": 'SELECT * FROM "Sa""les" -- all; of it\n;'}])
def test_tables_and_queries(load, warehouse, what):
    summary = load(warehouse, sequence="customer", decimal=",", **what)
    assert load.events("sequence, timestamp, event, utility") == EXPECTED
    assert load.rejects() == [(2, "empty sequence")]
    assert summary.columns["sequence"] == "Customer"


def test_refusals_leave_the_source_alone(load, warehouse):
    for what, cause in [
        ({}, "`table=` or `query="),
        ({"table": "Sale"}, "Did you mean 'Sa\"les'"),
        ({"table": 'x"; DROP TABLE "Sa""les"; --'}, "There is no table"),
        ({"table": 'Sa"les', "event": "sku"}, "no column 'sku'"),
        ({"query": "SELECT nope"}, "nope"),
        ({"query": 'SELECT * FROM "Sa""les" WHERE false'}, "has no rows"),
        ({"query": 'DELETE FROM "Sa""les" RETURNING *'}, "SELECT statement|syntax error"),
        ({"query": 'SELECT 1) AS a; COMMIT; DROP TABLE "Sa""les"; SELECT * FROM (SELECT 1'}, "Cannot read"),
    ]:
        with pytest.raises(InputError, match=cause):
            load(warehouse, **what)
    assert load(warehouse, table='Sa"les').rows == 2


def test_the_same_rows_are_not_appended_twice(load, warehouse):
    load(warehouse, table='Sa"les')
    with pytest.raises(InputError, match="count it twice"):
        load(warehouse, table='Sa"les', append=True)


def test_reading_from_the_store_file_itself(tmp_path):
    path = tmp_path / "umepi.duckdb"
    with duckdb.connect(path) as connection:
        connection.execute("CREATE SCHEMA shop; CREATE TABLE shop.events AS SELECT 1 AS time, 'A' AS event")
        connection.execute("CREATE TABLE cells AS SELECT range AS time, 'A' AS event FROM range(3)")
    with umepi_db.connect(path) as db:
        assert db.load(query="FROM cells").rows == 3
        assert db.load(table="events", dataset="bare").rows == 1
        assert db.load(path, table="shop.events", dataset="named").rows == 1
        with duckdb.connect(path):
            assert db.load(table="cells", dataset="while open").rows == 3


def test_a_file_that_this_process_has_open_stays_locked(example, tmp_path):
    path = tmp_path / "held.duckdb"
    example.mine(top_k=1, mtd=0)
    with duckdb.connect(path) as held:
        held.execute(SALES)
        example.export(to=path)
        example.load(path, table='Sa"les', replace=True)
        umepi_db.connect(path).load(table='Sa"les')
        other = [sys.executable, "-c", "import sys, duckdb; duckdb.connect(sys.argv[1])", path]
        assert b"Could not set lock" in subprocess.run(other, capture_output=True).stderr


def test_a_callers_connection_is_read_as_it_stands_and_left_so(load):
    connection = load.connection
    connection.execute("SET TimeZone = 'Asia/Tokyo'; CREATE TABLE kept (time INTEGER, event TEXT); BEGIN")
    connection.execute(SALES + "CREATE TEMP VIEW cells AS SELECT 1 AS time, 'T' AS event; INSERT INTO kept FROM cells")
    state = "SELECT name, value FROM duckdb_settings() UNION ALL SELECT table_name, '' FROM information_schema.tables"
    before = sorted(load.rows(state), key=str)

    assert load(table="cells").rows == load(table="kept").rows == 1
    for source in ({"table": 'Sa"les'}, {"source": connection.sql('FROM "Sa""les"')}):
        assert load(sequence="Customer", **source).first_time == EXPECTED[0][1]
    for bad in (
        {"table": "nope"},
        {"query": "SELEC"},
        {"query": "FROM nope"},
        {"query": "SELECT 'x' AS time, 1 AS event"},
    ):
        with pytest.raises(InputError):
            load(**bad)

    assert sorted(load.rows(state), key=str) == before
    connection.execute("ROLLBACK")
    assert load.rows("FROM kept") == []
    assert load.events("sequence, timestamp, event, utility") == EXPECTED


def test_a_relation_of_another_connection_keeps_wide_integers(load):
    with duckdb.connect() as other:
        load(other.sql("SELECT 1 AS time, 'A' AS event, sum(9007199254740993) AS utility"))
    assert load.events("utility") == ["9007199254740993"]


def test_sqlite_values_have_their_own_types(load):
    path = load.folder / "mixed.sqlite"
    with contextlib.closing(sqlite3.connect(path)) as connection, connection:
        connection.execute("CREATE TABLE t (time, event, utility)")
        connection.executemany("INSERT INTO t VALUES (?, ?, ?)", [(1, 7.0, 1234567890.123456), ("2", b"B", "$3")])
    load(path, table="t")
    assert load.events() == [(1, "7", "1234567890.123456"), (2, "B", "3")]


def test_postgres_is_read_only_and_streams_exact_values(load, postgres):
    postgres.execute("CREATE SEQUENCE counter")
    with pytest.raises(InputError, match="read-only transaction"):
        load(postgres.url, query="SELECT nextval('counter') AS time, 'A' AS event")
    rows = "SELECT n AS time, 'A' AS event, {} AS utility FROM generate_series(1, 50000) AS n"
    with pytest.raises(InputError, match="division by zero"):
        load(postgres.url, query=rows.format("1 / (50000 - n)"))
    assert load(postgres.url, query=rows.format("12345678901234567.89")).total_utility == 617283945061728394500


def test_ctrl_c_cancels_the_query_on_the_server(postgres):
    endless = f"SELECT 1 AS time, '{postgres.schema}' AS event FROM pg_sleep(3600)"
    running = f"SELECT 1 FROM pg_stat_activity WHERE wait_event = 'PgSleep' AND query LIKE '%{postgres.schema}%'"
    command = [sys.executable, "-c", "import sys, umepi_db; umepi_db.connect().load(sys.argv[1], query=sys.argv[2])"]
    with subprocess.Popen(
        [*command, postgres.url, endless],
        stderr=subprocess.PIPE,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.default_int_handler),
    ) as process:
        while process.poll() is None and not postgres.rows(running):
            time.sleep(0.02)
        process.send_signal(signal.SIGINT)
        assert b"KeyboardInterrupt" in process.communicate()[1]
    assert postgres.rows(running) == []


def test_a_password_reaches_neither_the_store_nor_the_terminal(cli, tmp_path, postgres):
    password = re.search(r"://[^:]*:([^@]*)@", postgres.url)[1]
    postgres.execute(SALES)
    as_parameter = postgres.url.replace(f":{password}@", "@") + f"&password={password}"
    shown = cli("load", postgres.url, "--table", 'Sa"les', "--sequence", "customer").stderr
    shown += cli("load", as_parameter, "--table", 'Sa"les', "--append", "--sequence", "customer", code=2).stderr
    assert "postgresql://" in shown and password not in shown
    with duckdb.connect(tmp_path / "episodes.duckdb") as file:
        stored = file.sql("SELECT source FROM umepi._sources UNION ALL SELECT source FROM umepi.rejects").fetchall()
    assert len(stored) == 2 and password not in str(stored)


@pytest.mark.parametrize("password", ["hunter2", "hunter2%zz", "hunter2@hunter2", "hunter2/hunter2", "hunter2%40?#"])
def test_a_wrong_password_is_not_echoed(load, postgres, password):
    url = re.sub(r"(://[^:]*:)[^@]*@", rf"\g<1>{password}@", postgres.url)
    with pytest.raises((InputError, ResourceError)) as raised:
        load(url, table="t")
    assert "hunter" not in "".join(traceback.format_exception(raised.value))


@pytest.mark.parametrize("address", ["mysql://me:hunter2@db/shop", "host=db password=hunter2"])
def test_other_addresses_are_refused_without_an_echo(load, address):
    with pytest.raises(InputError, match="The only address understood") as raised:
        load(address, table="t")
    assert "hunter" not in str(raised.value)
