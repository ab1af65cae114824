"""Living in someone else's warehouse or connection."""

import duckdb
import pytest
from conftest import EVENTS, UTILITIES

import umepi_db


def load_and_mine(db):
    db.load(EVENTS, utilities=UTILITIES)
    return db.mine(min_util="50%", mtd=2, threads=1, memory_limit="300MB")


def belongings(connection):
    queries = [
        "SELECT name, value FROM duckdb_settings() ORDER BY ALL",
        "SELECT database_name FROM duckdb_databases() ORDER BY ALL",
        "SELECT table_catalog, table_schema, table_name FROM information_schema.tables"
        " WHERE table_schema <> 'umepi' ORDER BY ALL",
        "SELECT function_name FROM duckdb_functions() WHERE NOT internal AND schema_name <> 'umepi' ORDER BY ALL",
        "SELECT * FROM events, found, points",
    ]
    return [connection.execute(query).fetchall() for query in queries]


@pytest.mark.parametrize("ending", ["COMMIT", "ROLLBACK"])
def test_the_callers_connection_is_left_as_it_was(tmp_path, ending):
    connection = duckdb.connect(tmp_path / "warehouse.duckdb")
    connection.execute("""
        SET threads = 3; SET TimeZone = 'Asia/Tokyo'; SET default_order = 'DESC'; SET integer_division = true;
        SET default_collation = 'nocase'; SET preserve_insertion_order = false;
        CREATE TABLE events (mine INT); CREATE TEMP TABLE found AS SELECT 1; CREATE TEMP VIEW points AS SELECT 2;
        BEGIN; INSERT INTO events VALUES (7);
    """)
    before = belongings(connection)
    with umepi_db.connect(connection) as db:
        run = load_and_mine(db)
        assert run.episodes()["utility"].to_list() == [51, 49, 49, 48, 47]
        assert run.rules()["confidence"].to_list() == [1] * 6 + [0.5] * 4
        assert run.occurrences(2)["utility"].to_list() == [22, 27]
        assert db.explain("B -> E -> B", mtd=3).utility == 27
        with pytest.raises(umepi_db.InputError):
            db.sql("select error('mine')")
        with pytest.raises(umepi_db.InputError, match="write=True"):
            db.sql("delete from main.events")
    assert belongings(connection) == before
    connection.execute(ending)
    assert connection.execute("SELECT count(*) FROM events").fetchall() == [(ending == "COMMIT",)]
    assert connection.execute("SELECT count(*) FROM umepi.episodes").fetchall() == [(5,)]


def test_a_file_that_this_process_has_open(tmp_path):
    path = tmp_path / "warehouse.duckdb"
    with duckdb.connect(path) as connection:
        load_and_mine(umepi_db.connect(path))
        assert connection.execute("SELECT count(*) FROM umepi.episodes").fetchall() == [(5,)]


@pytest.mark.parametrize("name", ["umepi.duckdb", "UMEPI.db", "memory.duckdb", "store.duckdb", "main"])
@pytest.mark.parametrize("by_connection", [False, True])
def test_awkward_file_names(tmp_path, name, by_connection):
    path = tmp_path / name
    target = duckdb.connect(path) if by_connection else path
    db = umepi_db.connect(target)
    load_and_mine(db)
    assert db.sql("select sum(utility) from occurrences(1, 2)").item() == 49
    if by_connection:
        target.close()
    assert umepi_db.connect(path).sql("select sum(utility) from umepi.occurrences(1, 2), umepi.runs").item() == 49
    with duckdb.connect(path) as client:
        ((catalog,),) = client.execute("SELECT current_database()").fetchall()
        query = f'SELECT sum(utility) FROM "{catalog}".umepi.occurrences(1, 2), "{catalog}".umepi.runs'
        assert client.execute(query).fetchall() == [(49,)]


def test_a_read_only_connection_can_read(tmp_path):
    load_and_mine(umepi_db.connect(tmp_path / "db.duckdb"))
    db = umepi_db.connect(duckdb.connect(tmp_path / "db.duckdb", read_only=True))
    assert len(db.run().episodes()) == 5
    with pytest.raises(umepi_db.ResourceError, match="read-only"):
        db.mine(top_k=1, mtd=1)


def test_someone_elses_umepi_schema_is_not_touched():
    connection = duckdb.connect()
    connection.execute("CREATE SCHEMA umepi; CREATE TABLE umepi.runs AS SELECT 1")
    with pytest.raises(umepi_db.InputError, match="did not create"):
        load_and_mine(umepi_db.connect(connection))


def test_the_library_never_prints(capfd):
    with umepi_db.connect() as db:
        load_and_mine(db)
        assert db.mine(min_util=1, mtd=0).warnings
    assert capfd.readouterr() == ("", "")
