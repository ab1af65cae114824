"""Which table --table means."""

import contextlib
import sqlite3

import duckdb
import pytest

from umepi_db import InputError


def tables(*names):
    """Each holds one event, which is its own name."""
    return "".join(f"CREATE TABLE {name} AS SELECT 1 AS time, '{name}' AS event;" for name in names)


def meant(load, source, table):
    load(source, table=table)
    return load.events("event")[0]


def test_duckdb_follows_the_search_path(load):
    run = load.connection.execute
    run("CREATE SCHEMA a; CREATE SCHEMA b; CREATE SCHEMA c; ATTACH ':memory:' AS other; CREATE SCHEMA other.a")
    run(tables("a.t", "b.T", "other.a.t", "other.u", "a.u", "a.only_here"))
    for table in ("t", "u"):
        with pytest.raises(InputError, match=rf"could be .*'memory\.a\.{table}'"):
            load(table=table)
    for table, expected in {"a.t": "a.t", "other.a.t": "other.a.t", "other.u": "other.u", '"B".t': "b.T"}.items():
        assert meant(load, None, table) == expected
    assert meant(load, None, "ONLY_HERE") == "a.only_here"
    run("SET search_path = 'c,b,other.main,a'")
    assert [meant(load, None, table) for table in ("t", "u")] == ["b.T", "other.u"]
    run("CREATE TEMP TABLE \"U\" AS SELECT 1 AS time, 'temporary' AS event")
    assert meant(load, None, "u") == "temporary"


def test_a_duckdb_file_prefers_main(load):
    with duckdb.connect(path := load.folder / "shop.duckdb") as connection:
        connection.execute("CREATE SCHEMA a; CREATE SCHEMA b;" + tables("a.t", "b.t", "a.Cells", "cells"))
    assert meant(load, path, "Cells") == "cells"
    with pytest.raises(InputError, match=r"'shop\.a\.t' or 'shop\.b\.t'"):
        load(path, table="t")


def test_sqlite(load):
    with contextlib.closing(sqlite3.connect(path := load.folder / "shop.sqlite")) as connection:
        connection.executescript(tables("Orders", '"a.b"'))
    assert [meant(load, path, table) for table in ("orders", "main.Orders", "a.b")] == ["Orders", "Orders", '"a.b"']


def test_postgres_follows_the_search_path(load, postgres):
    a, b = f"{postgres.schema}_a", f"{postgres.schema}_b"
    t = f"t{postgres.schema}"
    postgres.execute(f"CREATE SCHEMA {a}; CREATE SCHEMA {b};" + tables(f"{a}.{t}", f"{b}.{t}", f'{a}."Sales"', "sales"))
    try:
        with pytest.raises(InputError, match=f"'{a}.{t}' or '{b}.{t}'"):
            load(postgres.url, table=t)
        assert meant(load, f"{postgres.url},{b},{a}", t) == f"{b}.{t}"
        assert meant(load, postgres.url, f"{a}.{t}") == f"{a}.{t}"
        assert meant(load, postgres.url, "Sales") == "sales"
    finally:
        postgres.execute(f"DROP SCHEMA {a}, {b} CASCADE")


def test_postgres_tells_letter_case_apart(load, postgres):
    postgres.execute(tables('"Orders"', "orders", '"Ab"', '"aB"'))
    found = [meant(load, postgres.url, table) for table in ("Orders", '"Orders"', "orders", "ORDERS")]
    assert found == ['"Orders"', '"Orders"', "orders", "orders"]
    with pytest.raises(InputError, match="could be"):
        load(postgres.url, table="ab")
