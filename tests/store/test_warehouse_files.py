"""A user's file stays whole for their other tools: old clients, views that name their catalog, and backups."""

import duckdb
import pytest
from conftest import EVENTS, UTILITIES, unpack_fixture

import umepi_db
from umepi_db.runtime.workspace import workspace
from umepi_db.store.file import FileStore

NAMES = [
    *("warehouse.duckdb", "memory.duckdb", "system.duckdb", "temp.duckdb", "main.duckdb", "umepi.duckdb"),
    *("store.duckdb", "Shop.v2.db", ".hidden.duckdb", "no-suffix", 'it\'s "é" 1.duckdb'),
]
INDEXED = "CREATE TABLE sales AS SELECT 1 AS time, 'A' AS event; CREATE INDEX by_time ON sales (time)"


def warehouse(old_client, path):
    """With an index, and a view such as dbt makes."""
    _, [[catalog]] = old_client(path, INDEXED, "SELECT current_database()")
    catalog = catalog.replace('"', '""')
    old_client(path, f'CREATE VIEW model AS SELECT * FROM "{catalog}".main.sales')
    return f'"{catalog}"'


@pytest.mark.parametrize("name", NAMES)
def test_as_the_store(old_client, tmp_path, name):
    path = tmp_path / name
    catalog, db = warehouse(old_client, path), umepi_db.connect(path)
    assert db.load(table="model").total_utility == 1
    assert old_client(path, "FROM model") == [[[1, "A"]]]
    db.mine(top_k=1, mtd=0)
    assert db.sql("SELECT event, episode FROM model, episodes").rows() == [("A", "A")]
    db.sql("INSERT INTO sales SELECT 2, episode FROM umepi.episodes", write=True)
    assert old_client(path, "SELECT max(time) FROM model") == [[[2]]]
    db.sql("INSERT INTO sales SELECT max(time) + 1, 'B' FROM model", write=True)
    assert old_client(path, "SELECT max(time) FROM model") == [[[3]]]
    if name != "umepi.duckdb":  # whose views need DuckDB 1.1
        assert old_client(path, f"SELECT episode FROM {catalog}.umepi.episodes") == [[["A"]]]


@pytest.mark.parametrize("name", NAMES)
def test_as_source_and_target_of_a_store_of_the_same_name(old_client, tmp_path, name):
    path = tmp_path / name
    warehouse(old_client, path)
    (tmp_path / "ours").mkdir()
    db, before = umepi_db.connect(tmp_path / "ours" / name), path.read_bytes()
    db.load(path, table="model")
    assert path.read_bytes() == before
    db.mine(top_k=1, mtd=0)
    db.export(to=path)
    assert old_client(path, "SELECT event, episode, lift FROM model, umepi_episodes") == [[["A", "A", None]]]


def test_a_write_mends_a_file_that_holds_another_name(old_client, tmp_path):
    path = tmp_path / "warehouse.duckdb"
    warehouse(old_client, path)
    duckdb.connect().execute(f"ATTACH '{path}' AS store; CREATE TABLE store.other (i INT); DETACH store")
    umepi_db.connect(path).load(EVENTS)
    assert old_client(path, "FROM model") == [[[1, "A"]]]


def test_two_files_of_one_name_are_open_at_once(tmp_path):
    paths = [tmp_path / "x.duckdb", tmp_path / "X.db"]
    for path, dataset in zip(paths, "ab", strict=True):
        umepi_db.connect(path).load(EVENTS, dataset=dataset)
    with workspace() as work, FileStore(paths[0]).reading(work) as one, FileStore(paths[1]).writing(work) as other:
        seen = [(each.catalog, each.row("results/answers:datasets")[0]) for each in (one, other)]
    assert seen == [("x", "a"), ("X", "b")]


def test_a_file_that_was_renamed_to_umepi(tmp_path):
    db = umepi_db.connect(unpack_fixture("format-1-history", tmp_path).rename(tmp_path / "umepi.duckdb"))
    for _ in ("before", "after"):
        assert (len(db.runs()), db.sql("SELECT count(*) FROM umepi.runs, occurrences(1, 2)").item()) == (6, 12)
        db.load(EVENTS, replace=True)


def everything(connection):
    names = ["notes", *(f"umepi.{name}" for name in ("datasets", "events", "rejects", "runs", "episodes", "rules"))]
    return [connection.execute(f"FROM {name} ORDER BY ALL").fetchall() for name in [*names, "umepi.occurrences(1, 2)"]]


@pytest.mark.parametrize("origin", ["new", "migrated"])
@pytest.mark.parametrize("way", ["csv", "parquet", "copy"])
def test_a_backup_comes_back_whole(tmp_path, origin, way):
    path = unpack_fixture("format-1-history", tmp_path) if origin == "migrated" else tmp_path / "new.duckdb"
    db, restored = umepi_db.connect(path), tmp_path / "restored.duckdb"
    db.load(EVENTS, utilities=UTILITIES, replace=True)
    db.mine(min_util="50%", mtd=2)
    db.sql("CREATE TABLE IF NOT EXISTS notes AS SELECT 'mine' AS note", write=True)
    with duckdb.connect(path) as connection:
        expected = everything(connection)
        if way == "copy":
            connection.execute(f"ATTACH '{restored}'; COPY FROM DATABASE \"{path.stem}\" TO restored")
        else:
            connection.execute(f"EXPORT DATABASE '{tmp_path / 'backup'}' (FORMAT {way})")
    with duckdb.connect(restored) as connection:
        if way != "copy":
            connection.execute(f"IMPORT DATABASE '{tmp_path / 'backup'}'")
        assert everything(connection) == expected
    assert umepi_db.connect(restored).mine(top_k=1, mtd=2).episodes()["utility"].to_list() == [51]


def test_a_name_that_duckdb_would_misread(tmp_path):
    with pytest.raises(umepi_db.InputError, match="backslash"):
        umepi_db.connect(tmp_path / "a\\b.duckdb").load(EVENTS)
    assert list(tmp_path.iterdir()) == []
