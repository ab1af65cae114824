"""No shortcut lets one test see what another did, or changes what a statement or a command does."""

import contextlib
import subprocess

import duckdb
import pytest
from conftest import COMMAND

from .parsing import parsing_once
from .recycling import recycled_duckdbs

STATE = (
    # Where Python has no script, as in a worker of pytest-xdist, a new connection shows progress and a cursor does not.
    "SELECT name, value FROM duckdb_settings() WHERE name NOT LIKE '%progress_bar%' ORDER BY ALL",
    "SELECT database_name, schema_name FROM duckdb_schemas() ORDER BY ALL",
    "SELECT table_name FROM duckdb_tables()",
    "SELECT function_name FROM duckdb_functions() WHERE NOT internal",
    "SELECT current_database(), getvariable('kept')",
)


def state(connection):
    return [connection.execute(query).fetchall() for query in STATE]


@pytest.mark.parametrize(
    "script",
    [
        "CREATE SCHEMA s; CREATE TABLE s.t (i INT); CREATE TEMP TABLE u (i INT); CREATE MACRO m() AS 1",
        "ATTACH ':memory:' AS other; USE other; DETACH memory; SET VARIABLE kept = 1",
        "SET threads = 7; SET GLOBAL TimeZone = 'Asia/Tokyo'; SET disabled_optimizers = 'top_n'",
        "SET GLOBAL default_order = 'DESC'",
        "BEGIN; CREATE TABLE t (i INT)",
    ],
)
def test_a_recycled_duckdb_is_as_new(script):
    with duckdb.connect(":memory:") as new, recycled_duckdbs():
        with duckdb.connect() as used:
            used.execute(script)
        with duckdb.connect() as recycled:
            assert state(recycled) == state(new)


def test_closing_ends_the_cursors_and_lets_go_of_files(tmp_path):
    with recycled_duckdbs(), duckdb.connect() as used:
        cursor = used.cursor().execute(f"ATTACH '{tmp_path}/a.duckdb'; CREATE TABLE a.t AS SELECT 7")
    with pytest.raises(duckdb.ConnectionException):
        cursor.execute("SELECT 1")
    with duckdb.connect(tmp_path / "a.duckdb") as file:
        assert file.execute("FROM t").fetchall() == [(7,)]


def test_a_parsed_statement_follows_the_data_and_the_settings():
    with parsing_once(), duckdb.connect() as connection:
        for number in (1, 3, 5):
            connection.execute(f"CREATE OR REPLACE TABLE t AS SELECT {number} AS i")
            assert connection.execute("SELECT i / 2 FROM t").fetchall() == [(number / 2,)]
        connection.execute("SET integer_division = true")
        assert connection.execute("SELECT i / 2 FROM t").fetchall() == [(2,)]


@pytest.mark.parametrize(
    ("arguments", "text"),
    [(["--help"], ""), (["mine", "--top-k", "x"], ""), (["load", "-"], "time,event\n1,é\n"), (["load", "-"], "")],
)
def test_a_forked_command_does_what_a_new_one_does(run_command, tmp_path, arguments, text):
    (tmp_path / "forked").mkdir()
    with contextlib.chdir(tmp_path / "forked"):
        forked = run_command([COMMAND, *arguments], input=text)
    new = subprocess.run([COMMAND, *arguments], input=text, cwd=tmp_path, capture_output=True, text=True)
    assert (forked.returncode, forked.stdout, forked.stderr) == (new.returncode, new.stdout, new.stderr)
