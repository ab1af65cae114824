"""Threads of one process that share a file."""

import contextlib
import sqlite3
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import duckdb
import pytest
from conftest import EVENTS

import umepi_db
from umepi_db.runtime import turns
from umepi_db.runtime.turns import turn_at
from umepi_db.runtime.workspace import workspace
from umepi_db.store.file import FileStore


@pytest.fixture
def path(mined_bytes, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "shop.duckdb").write_bytes(mined_bytes)
    yield tmp_path / "shop.duckdb"
    assert not turns._QUEUES


@pytest.fixture
def pool():
    with ThreadPoolExecutor(4) as threads:
        yield threads


@pytest.fixture
def queued(pool):
    """Starts a call in another thread, and returns its future once it waits for a turn."""

    def waiting():
        with turns._CHANGED:
            return sum(len(queue.waiting) for queue in turns._QUEUES.values())

    def start(call, *arguments):
        before, future = waiting(), pool.submit(call, *arguments)
        while waiting() == before:
            with contextlib.suppress(TimeoutError):
                pytest.fail(f"It did not wait, and gave {future.result(0.005)!r}.")
        return future

    return start


@contextlib.contextmanager
def holding(path, *, write=False):
    with workspace() as work, FileStore(path).opened(work, write=write):
        yield


WRITES = {
    "match": lambda db: db.match(run=1),
    "load": lambda db: db.load(EVENTS, dataset="more"),
    "drop": lambda db: db.drop(run=1),
    "sql": lambda db: db.sql("CREATE TABLE notes (note TEXT)", write=True),
    "export": lambda db: db.export(to="shop.duckdb"),
    "next": lambda db: db.next(to="shop.duckdb"),
}


@pytest.mark.parametrize("write", WRITES)
def test_a_write_waits_for_a_reader(path, queued, write):
    with holding(path):
        writer = queued(WRITES[write], umepi_db.connect(path))
    writer.result()


@pytest.mark.parametrize("name", ["shop.duckdb", "soft.duckdb", "hard.duckdb"])
def test_a_read_waits_for_a_writer_under_any_name_of_the_file(path, queued, name):
    Path("soft.duckdb").symlink_to(path)
    Path("hard.duckdb").hardlink_to(path)
    with holding(path, write=True):
        reader = queued(umepi_db.connect(name).runs)
    assert len(reader.result()) == 1


def test_readers_do_not_wait_for_each_other(path, pool):
    with holding(path):
        assert len(pool.submit(umepi_db.connect(path).runs).result()) == 1


def test_a_reader_that_leaves_does_not_let_another_process_write_under_the_rest(path, pool):
    def can_write():
        command = [sys.executable, "-c", "import duckdb; duckdb.connect('shop.duckdb')"]
        return subprocess.run(command, capture_output=True).returncode == 0

    with holding(path):
        pool.submit(umepi_db.connect(path).runs).result()
        assert not can_write()
    assert can_write()


def test_later_readers_do_not_overtake_a_waiting_writer(path, queued):
    db = umepi_db.connect(path)
    with holding(path):
        writer = queued(WRITES["sql"], db)
        reader = queued(db.sql, "FROM notes")
        assert len(db.runs()) == 1  # The thread that they wait for must not wait for them.
    writer.result()
    assert reader.result().columns == ["note"]


def test_a_writer_gives_up_in_the_end_and_the_readers_behind_it_go_on(path, queued, monkeypatch):
    db = umepi_db.connect(path)
    with holding(path):
        writer, reader = queued(WRITES["sql"], db), queued(db.runs)
        monkeypatch.setattr(turns, "PATIENCE_SECONDS", 0)
        with pytest.raises(umepi_db.ResourceError, match="another thread"):
            writer.result()
        assert len(reader.result()) == 1


@pytest.mark.parametrize("outer_writes", [False, True])
def test_a_thread_that_would_wait_for_itself_is_told(path, outer_writes):
    with holding(path, write=outer_writes), pytest.raises(umepi_db.ResourceError, match="this thread"):
        umepi_db.connect(path).sql("SELECT 1", write=not outer_writes)


def test_the_callers_read_only_connection_is_named(path):
    db = umepi_db.connect(path)
    with duckdb.connect(path, read_only=True):
        assert len(db.runs()) == 1
        with pytest.raises(umepi_db.ResourceError, match="read-only in another connection"):
            db.drop(run=1)
    assert db.drop(run=1) == [1]


def test_nobody_waits_while_the_caller_has_the_file_open_for_writing(path, pool):
    with duckdb.connect(path), holding(path):
        assert pool.submit(WRITES["drop"], umepi_db.connect(path)).result() == [1]


def test_threads_create_one_store(tmp_path, queued):
    new = tmp_path / "new.duckdb"
    with turn_at(new, write=True):
        loads = [queued(lambda name: umepi_db.connect(new).load(EVENTS, dataset=name), name) for name in "abc"]
    assert [load.result().dataset for load in loads] == sorted(umepi_db.connect(new).datasets()["dataset"])


def test_threads_create_one_sqlite_file(path, queued):
    db, new = umepi_db.connect(path), path.with_name("new.sqlite")
    with turn_at(new, write=True):
        exports = [queued(lambda prefix: db.export(to=new, prefix=prefix), prefix) for prefix in ("a_", "b_")]
    written = {table for export in exports for table in export.result()}
    with contextlib.closing(sqlite3.connect(new)) as target:
        assert {name for (name,) in target.execute("SELECT name FROM sqlite_master")} == written


@pytest.mark.parametrize("by_connection", [False, True])
def test_four_threads_match_and_ask_what_is_next(path, pool, by_connection):
    together = threading.Barrier(4)
    with duckdb.connect(path) if by_connection else contextlib.nullcontext(path) as database:
        db = umepi_db.connect(database)

        def work(_):
            together.wait()
            run = db.match(run=1)
            db.next(run=1)
            return run.run_id

        assert sorted(pool.map(work, range(4))) == [2, 3, 4, 5]
