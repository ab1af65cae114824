"""Ctrl-C at chosen moments of a real command. What the command then says must be what is in the files."""

import contextlib
import signal
import sqlite3
import subprocess
import sys
import threading
from pathlib import Path

import duckdb
import pytest
from conftest import unpack_fixture
from sources.conftest import postgres

import umepi_db
from umepi_db.export import to_sqlite
from umepi_db.results import user_sql
from umepi_db.runtime.executor import Executor
from umepi_db.store.base import Session

__all__ = ["postgres"]

# The first argument names the moment. Whatever is stuck stays so, and only the forced exit can end it.
PRESSING = """
import contextlib, signal, sys, threading
from umepi_db.cli import interrupts, main
from umepi_db.core.journal import Journal
from umepi_db.runtime import commits

moment = sys.argv.pop(1)
signal.signal(signal.SIGINT, signal.default_int_handler)
interrupts._CLEAN_UP_SECONDS = 0 if "stuck" in moment or "slow" in moment else 300
commit, committing, say = commits.commit, Journal.committing, interrupts.say
is_told_to_wait = threading.Event()

def press():
    signal.pthread_kill(threading.main_thread().ident, signal.SIGINT)

def press_and_react():
    try:
        press()
    except KeyboardInterrupt:
        if "stuck" in moment:
            threading.Event().wait()
        if "disguised" in moment:
            raise OSError("A library made this of it.")
        raise

def commit_and_press(*arguments):
    if "before" in moment:
        press_and_react()
    commit(*arguments)
    if "after" in moment:
        press_and_react()

@contextlib.contextmanager
def committing_and_pressing(journal, outcome):
    with committing(journal, outcome):
        if "during" in moment or ("file" in moment and "file" in outcome):
            press()
        if "slow" in moment:
            is_told_to_wait.wait()
        if "twice" in moment:
            press()
            threading.Event().wait()
        yield

commits.commit, Journal.committing = commit_and_press, committing_and_pressing
interrupts.say = lambda line: (say(line), is_told_to_wait.set())
main.main()
"""
NOTHING = "Nothing was stored."
MINE = ["mine", "--top-k", "2", "--mtd", "2"]


@pytest.fixture
def here(cli, mined_bytes):
    Path("episodes.duckdb").write_bytes(mined_bytes)
    Path("more.csv").write_text("time,event,quantity\n9,A,1\n")
    Path("old.csv").write_text("old")
    duckdb.connect("old.duckdb").close()
    with contextlib.closing(sqlite3.connect("old.sqlite")) as old:
        old.execute("CREATE TABLE notes (note)")
    return umepi_db.connect("episodes.duckdb")


def interrupted(moment, *arguments):
    """What the command says last, and only once."""
    done = subprocess.run([sys.executable, "-c", PRESSING, moment, *arguments], capture_output=True, text=True)
    assert (done.returncode, done.stderr.count("Interrupted. ")) == (130, 1), done.stderr
    assert "Traceback" not in done.stderr
    return done.stderr.splitlines()[-1].removeprefix("Interrupted. ")


def state():
    """The number of rows in each table of each database here, and the content of every other file."""
    found = {}
    for path in Path().glob("*.duckdb"):
        with duckdb.connect(path) as connection:
            tables = connection.sql("SELECT schema_name || '.' || table_name FROM duckdb_tables()").fetchall()
            found[path] = {name: connection.sql(f"SELECT count(*) FROM {name}").fetchall() for (name,) in tables}
    return found | {path: path.read_bytes() for path in Path().iterdir() if path.is_file() and path not in found}


WRITES = {
    "run": (MINE, "Run 2 was stored."),
    "append": (["load", "more.csv", "--append"], "The dataset 'default' was appended to."),
    "drop run": (["drop", "--run", "1"], "Run 1 was dropped."),
    "drop dataset": (["drop", "--dataset", "default", "--with-runs"], "'default' was dropped with its runs."),
    "sql": (["sql", "--write", "CREATE TABLE notes (note TEXT)"], "The changes of the SQL were stored."),
    "duckdb": (["export", "--to", "old.duckdb"], "umepi_rules were written to old.duckdb."),
    "sqlite": (["next", "--to", "old.sqlite"], "The table umepi_next was written to old.sqlite."),
    "new sqlite": (["export", "--to", "new.sqlite"], "The file new.sqlite was written."),
    "output": (["export", "--output", "old.csv"], "The file old.csv was written."),
}


@pytest.mark.parametrize("write", WRITES)
def test_before_the_commit_nothing_is_stored_and_during_it_everything(here, write):
    (arguments, outcome), before = WRITES[write], state()
    assert (interrupted("before", *arguments), state()) == (NOTHING, before)
    assert interrupted("during", *arguments).endswith(outcome)
    assert state() != before


@pytest.mark.parametrize(
    ("moment", "is_stored"),
    [
        ("after", True),
        ("after, stuck", True),
        ("during, slow", True),
        ("before, stuck", False),
        ("before, disguised", False),
    ],
)
def test_every_way_out_tells_the_truth(here, moment, is_stored):
    assert interrupted(moment, "drop", "--run", "1") == ("Run 1 was dropped." if is_stored else NOTHING)
    assert here.runs().is_empty() == is_stored


def test_a_second_ctrl_c_leaves_a_slow_commit_in_doubt(here):
    assert "check whether run 1 was dropped" in interrupted("during, slow, twice", "drop", "--run", "1")


def test_a_run_and_its_file_are_both_named(here):
    assert interrupted("file", *MINE, "--output", "new.csv") == "Run 2 was stored. The file new.csv was written."


def test_the_spool_of_standard_output_is_not_a_stored_file(here):
    assert subprocess.run([sys.executable, "-c", PRESSING, "during", "runs"], capture_output=True).returncode == 0


def test_a_migration_is_named(cli, tmp_path):
    path = unpack_fixture("format-1-history", tmp_path)
    said = interrupted("after", "drop", "--run", "6", "--db", path)
    assert said.startswith("Run 6 was dropped, and the database was upgraded")


def test_postgres(here, postgres):
    tables = f"SELECT count(*) FROM pg_tables WHERE schemaname = '{postgres.schema}'"
    assert (interrupted("before", "export", "--to", postgres.url), postgres.rows(tables)) == (NOTHING, [(0,)])
    said = interrupted("during", "export", "--to", postgres.url)
    assert ("were written to postgresql://" in said, postgres.rows(tables)) == (True, [(4,)])
    assert postgres.url.partition("@")[0] not in said


def press(*_):
    raise KeyboardInterrupt


def notes_of(call):
    with pytest.raises(KeyboardInterrupt) as caught:
        call()
    return getattr(caught.value, "__notes__", [])


@pytest.mark.parametrize("target", ["old.sqlite", "new.sqlite"])
def test_a_write_to_sqlite_is_interrupted_and_undone(here, monkeypatch, target):
    before = state()
    monkeypatch.setattr(to_sqlite, "_exact", press)
    assert (notes_of(lambda: here.export(to=target)), state()) == ([], before)


def test_python_gets_a_note_of_what_this_call_stored(here, monkeypatch):
    def press_at_the_commit(session, stage, sql, values=None):
        if sql == "COMMIT" and threading.current_thread() is not threading.main_thread():
            signal.pthread_kill(threading.main_thread().ident, signal.SIGINT)
        return Executor.execute(session, stage, sql, values)

    monkeypatch.setattr(Session, "execute", press_at_the_commit)
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)  # A background job ignores the signal.
    try:
        assert notes_of(lambda: here.mine(top_k=1, mtd=1)) == ["Run 2 was stored."]
    finally:
        signal.signal(signal.SIGINT, previous)
    assert notes_of(lambda: here.mine(top_k=1, mtd=1, progress=press)) == []
    assert len(here.runs()) == 2


@pytest.mark.parametrize(
    ("query", "note"),
    [
        ("BEGIN; CREATE TABLE notes (note TEXT); COMMIT; SELECT 1", "What the SQL had committed by then is stored"),
        ("COPY runs TO 'runs.csv'; SELECT 1", "any file that the SQL wrote is still there"),
    ],
)
def test_sql_that_a_rollback_cannot_undo(here, monkeypatch, query, note):
    before = state()
    monkeypatch.setattr(user_sql, "hold", press)
    assert note in notes_of(lambda: here.sql(query, write=True))[0]
    assert state() != before
