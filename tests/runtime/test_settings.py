"""A release of DuckDB may drop a setting that only tunes it."""

import re

import duckdb
from conftest import EVENTS, UTILITIES

import umepi_db
from umepi_db.runtime import executor
from umepi_db.runtime.workspace import workspace


def test_without_any_of_the_optional_settings(tmp_path, monkeypatch):
    execute, missed = duckdb.DuckDBPyConnection.execute, set()

    def forgetful(connection, query, *arguments, **options):
        if isinstance(query, str):
            optional = r"\b(SET (?:GLOBAL |SESSION )?)(?!TimeZone|threads|search_path)(\w+ =)"
            if query.startswith("SET"):
                missed.update(name for _, name in re.findall(optional, query))
                query = re.sub(optional, r"\1no_such_\2", query)
        return execute(connection, query, *arguments, **options)

    monkeypatch.setattr(duckdb.DuckDBPyConnection, "execute", forgetful)
    for target in (tmp_path / "file.duckdb", duckdb.connect()):
        db = umepi_db.connect(target)
        db.load(EVENTS, utilities=UTILITIES, progress=lambda step: None)
        assert db.mine(min_util="50%", mtd=2).episodes()["utility"].to_list() == [51, 49, 49, 48, 47]
    assert {
        "enable_progress_bar_print =",
        "checkpoint_threshold =",
        "integer_division =",
        "asof_loop_join_threshold =",
    } <= missed


def test_every_private_duckdb_keeps_asof_joins_from_becoming_loops():
    with workspace() as work, work.another_duckdb() as other:
        for connection in (work.connection, work.connection.cursor(), other):
            assert connection.execute("SELECT current_setting('asof_loop_join_threshold')").fetchall() == [(0,)]


def test_the_settings_after_a_missing_one_still_apply():
    connection = duckdb.connect()
    executor.set_if_known(connection, "SESSION", no_such_setting=1, integer_division=True)
    assert connection.execute("SELECT 7 / 2").fetchall() == [(3,)]
