"""A run's tables, written to DuckDB, SQLite and PostgreSQL."""

import contextlib
import json
import re
import sqlite3
from decimal import Decimal

import duckdb
import pytest
import shards

from umepi_db import InputError, UmepiError

ODD = 'it\'s "{q}" -> \\ é'
DATA = 'time,event,utility\n1,"it\'s ""{q}"" -> \\ é",1234567890123.456789\n2,B,0.1\n'
BEST = Decimal("1234567890123.556789")


class Target:
    """A database to export to, and a plain client for it."""

    def __init__(self, kind, folder, server):
        self.kind, self.server = kind, server
        self.to = server.url if server else folder / f"results.{kind}"

    def rows(self, query):
        if self.server:
            return self.server.rows(query) if query.startswith("SELECT") else self.server.execute(query)
        client = duckdb.connect(self.to) if self.kind == "duckdb" else sqlite3.connect(self.to, isolation_level=None)
        with contextlib.closing(client):
            return client.execute(query).fetchall()


@pytest.fixture(params=["duckdb", "sqlite", "postgres"])
def target(request, tmp_path):
    return Target(request.param, tmp_path, request.getfixturevalue("postgres") if request.param == "postgres" else None)


@pytest.fixture
def mined(load):
    load.text(DATA)
    load.db.mine(top_k=1, mtd=0)
    load.db.mine(top_k=10, mtd=1)
    return load.db


def test_a_run_arrives_whole_and_exact(mined, target):
    mined.export(to=target.to)
    episodes = target.rows("SELECT run_id, steps, utility, support FROM umepi_episodes ORDER BY episode_id")
    assert [
        (run, steps if isinstance(steps, list) else json.loads(steps), Decimal(str(utility)), support)
        for run, steps, utility, support in episodes
    ] == [(2, [[ODD], ["B"]], BEST, 1), (2, [[ODD]], BEST - Decimal("0.1"), 1), (2, [["B"]], Decimal("0.1"), 1)]
    assert target.rows("SELECT step, event FROM umepi_episode_events WHERE episode_id = 1 ORDER BY 1") == [
        (1, ODD),
        (2, "B"),
    ]
    assert target.rows("SELECT consequent, confidence FROM umepi_rules") == [("B", 1.0)]
    assert target.rows("SELECT run_id, status, top_k, max_length FROM umepi_runs") == [(2, "complete", 10, None)]
    assert target.rows("SELECT count(*) FROM umepi_episodes WHERE utility = 0.1") == [(1,)]


def test_occurrences_on_request(mined, target, monkeypatch):
    shards.small_batches(monkeypatch, 10)
    assert mined.export(to=target.to, run=2, occurrences=True)["umepi_occurrences"] == 3
    rows = target.rows("SELECT episode_id, start_time, end_time, utility FROM umepi_occurrences ORDER BY 1")
    assert [row[:3] for row in rows] == [(1, 1, 2), (2, 1, 1), (3, 2, 2)]
    assert Decimal(rows[0][3]) == BEST


def test_tables_are_overwritten_only_when_told(mined, target):
    target.rows("CREATE TABLE umepi_rules AS SELECT 7 AS mine")
    with pytest.raises(InputError, match=r"already has 'umepi_rules'. Overwrite with `replace=True"):
        mined.export(to=target.to)
    assert target.rows("SELECT * FROM umepi_rules") == [(7,)]
    mined.export(to=target.to, replace=True)
    mined.export(to=target.to, run=1, replace=True)
    assert target.rows("SELECT run_id FROM umepi_episodes") == [(1,)]
    assert target.rows("SELECT count(*) FROM umepi_rules") == [(0,)]


def test_a_failure_at_the_last_table_undoes_the_others(mined, target):
    target.rows("CREATE TABLE umepi_runs AS SELECT 7 AS mine")
    target.rows("CREATE VIEW umepi_rules AS SELECT 1 AS one")
    with pytest.raises(UmepiError, match="umepi_rules"):
        mined.export(to=target.to, replace=True)
    assert target.rows("SELECT * FROM umepi_runs") == [(7,)]


def test_a_prefix_is_only_a_name(mined, target):
    mined.export(to=target.to, prefix="a\"; b'.")
    mined.export(to=target.to, prefix="")
    assert target.rows('SELECT count(*) FROM "a""; b\'.episodes", episodes') == [(9,)]


def test_schemas(mined, target):
    if target.kind == "sqlite":
        with pytest.raises(InputError, match="SQLite has no schemas"):
            mined.export(to=target.to, schema="other")
        assert not target.to.exists()
        return
    schema = f"New {target.server.schema if target.server else 'one'}"
    mined.export(to=target.to, schema=schema)
    assert target.rows(f'SELECT count(*) FROM "{schema}".umepi_episodes') == [(3,)]
    target.rows(f'DROP SCHEMA "{schema}" CASCADE')


def test_views_in_postgres_survive_a_replace(mined, postgres):
    mined.export(to=postgres.url)
    postgres.execute("CREATE VIEW dashboard AS SELECT run_id FROM umepi_episodes")
    mined.export(to=postgres.url, run=1, replace=True)
    assert postgres.rows("SELECT * FROM dashboard") == [(1,)]
    with pytest.raises(InputError, match="63 bytes"):
        mined.export(to=postgres.url, prefix="x" * 60)


@pytest.mark.parametrize("last_column", ["support", "excess_utility"], ids=["0.1.0", "0.2.0"])
def test_views_in_postgres_survive_added_columns(mined, postgres, last_column):
    mined.export(to=postgres.url)
    columns = mined.sql("FROM all_episodes").columns
    added = columns[columns.index(last_column) + 1 :]
    postgres.execute("ALTER TABLE umepi_episodes " + ", ".join(f"DROP {column}" for column in added))
    postgres.execute("CREATE VIEW dashboard AS SELECT run_id FROM umepi_episodes")
    mined.export(to=postgres.url, run=1, replace=True)
    assert postgres.rows("SELECT dashboard.run_id, lift FROM dashboard, umepi_episodes") == [(1, None)]


def test_postgres_needs_no_temp_privilege(mined, postgres):
    name = postgres.schema
    postgres.execute(f"CREATE ROLE {name} LOGIN PASSWORD 'only-for-this-test'")
    postgres.execute(f"CREATE DATABASE {name}")
    owner = re.sub(r"/[^/?]*\?.*", f"/{name}", postgres.url)
    try:
        with contextlib.closing(type(postgres)(owner).connection) as connection, connection.cursor() as cursor:
            cursor.executescript(f"REVOKE TEMP ON DATABASE {name} FROM PUBLIC; GRANT CREATE ON SCHEMA public TO {name}")
        assert mined.export(to=re.sub("//.*@", f"//{name}:only-for-this-test@", owner))["umepi_episodes"] == 3
    finally:
        postgres.execute(f"DROP DATABASE {name} WITH (FORCE)")
        postgres.execute(f"DROP ROLE {name}")


def test_switches_arrive_as_truth_values(mined, target):
    mined._store.connection.execute("UPDATE umepi._runs SET no_repeat = true, closed = false")
    mined.export(to=target.to)
    assert target.rows("SELECT kind, no_repeat, closed, min_lift FROM umepi_runs") == [("mine", True, False, None)]


def test_bad_targets_are_left_alone(mined, load):
    for name, options, cause in [
        ("data.csv", {"replace": True}, "neither a DuckDB nor a SQLite database"),
        ("new.db", {}, "End it with .duckdb or .sqlite"),
        ("missing/new.duckdb", {}, "there is no folder"),
        ("new.duckdb", {"schema": "umepi"}, "reserved"),
        ("new.duckdb", {"run": 9}, "no run 9"),
    ]:
        with pytest.raises(InputError, match=cause):
            mined.export(to=load.folder / name, **options)
    assert [(path.name, path.read_text(encoding="utf-8")) for path in load.folder.iterdir()] == [("data.csv", DATA)]


def test_the_command_can_write_beside_the_store(cli, tmp_path):
    cli("load", "-", input=DATA)
    cli("mine", "--top-k", "1", "--mtd", "1")
    cli("export", "--to", "episodes.duckdb")
    with duckdb.connect(tmp_path / "episodes.duckdb") as file:
        assert file.sql("SELECT utility FROM umepi_episodes").fetchall() == [(BEST,)]


def test_the_command_shows_no_password(cli, postgres):
    cli("load", "-", input=DATA)
    cli("mine", "--top-k", "1", "--mtd", "1")
    shown = cli("export", "--to", postgres.url).stderr + cli("export", "--to", postgres.url, code=2).stderr
    assert "--replace" in shown and re.search(r"://[^:]*:([^@]*)@", postgres.url)[1] not in shown
    assert postgres.rows("SELECT count(*) FROM umepi_episodes") == [(1,)]


@pytest.mark.parametrize("threshold", ["30%", "100%"])  # many episodes, and none
def test_exported_occurrences_are_those_of_the_macro(example, tmp_path, monkeypatch, threshold):
    shards.small_batches(monkeypatch, 2000)
    example.mine(min_util=threshold, mtd=2, occurrence_utility="max")
    example.export(to=tmp_path / "out.duckdb", occurrences=True)
    expected = example.sql(
        "select run_id, episode_id, o.* from episodes e, occurrences(e.run_id, e.episode_id) o order by 2, 3, 4"
    )
    assert expected.is_empty() == (threshold == "100%")
    with duckdb.connect(tmp_path / "out.duckdb") as exported:
        table = exported.table("umepi_occurrences")
        assert (table.columns, table.fetchall()) == (expected.columns, expected.rows())
