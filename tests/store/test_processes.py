"""Real processes that are killed, interrupted, starved or run side by side."""

import contextlib
import os
import random
import resource
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path

import duckdb
import pytest
from conftest import COMMAND, ENDLESS, EVENTS, UTILITIES, start_searching, wide_basket

import umepi_db
from umepi_db.store import file as file_store

ROWS = 60_000


@pytest.fixture(scope="module")
def prepared(tmp_path_factory):
    folder = tmp_path_factory.mktemp("prepared")
    for seed, name in enumerate(("first.csv", "second.csv")):
        duckdb.execute(
            f"COPY (SELECT i // 3 AS time, hash(i, {seed}) % 200 AS event, i % 7 AS utility FROM range({ROWS}) t(i))"
            f" TO '{folder / name}'"
        )
    with umepi_db.connect(folder / "episodes.duckdb") as db:
        db.load(EVENTS, utilities=UTILITIES)
        db.mine(min_util="50%", mtd=2)
        db.load(folder / "first.csv", dataset="big")
        db.load(wide_basket(), dataset="wide")
    return folder


@pytest.fixture
def here(cli, prepared, tmp_path, monkeypatch):
    shutil.copytree(prepared, tmp_path, dirs_exist_ok=True)
    (tmp_path / "tmp").mkdir()
    monkeypatch.setenv("TMPDIR", str(tmp_path / "tmp"))
    return cli


def state(path="episodes.duckdb"):
    """Everything that a user can see, and the private rows behind it."""
    queries = [
        "SELECT * EXCLUDE (loaded_at) FROM umepi.datasets ORDER BY ALL",
        "SELECT count(*), sum(hash(dataset, time, event, utility)) FROM umepi.events",
        "SELECT run_id, status, episodes FROM umepi.runs ORDER BY ALL",
        "SELECT count(*), sum(hash(run_id, episode_id, episode, utility)) FROM umepi.all_episodes",
        "SELECT * FROM umepi.occurrences(1, 2)",
        "SELECT count(*), sum(hash(line)) FROM umepi.lines line",
        "SELECT (SELECT count(*) FROM umepi._events), (SELECT count(*) FROM umepi._points)",
    ]
    with duckdb.connect(path) as connection:
        return [connection.execute(query).fetchall() for query in queries]


def scratch():
    return list(Path().rglob(".umepi-db-scratch-*"))


def holds_the_file_for_writing(process):
    """Whether the process has the database open read-write."""
    with contextlib.suppress(OSError):
        for link in Path(f"/proc/{process.pid}/fd").iterdir():
            if link.readlink().name == "episodes.duckdb" and link.lstat().st_mode & 0o200:
                return True
    return False


@pytest.mark.skipif(sys.platform != "linux", reason="finds the moment of writing through /proc")
@pytest.mark.parametrize(
    "arguments",
    [
        ["load", "second.csv", "--dataset", "new"],
        ["load", "second.csv", "--dataset", "big", "--append"],
        ["load", "second.csv", "--dataset", "big", "--append", "--replace-since", "0", "--keep", "event"],
        ["load", "second.csv", "--dataset", "big", "--replace"],
        ["mine", "--dataset", "big", "--min-util-abs", "1", "--max-length", "2", "--mtd", "1"],
        ["drop", "--dataset", "big"],
    ],
    ids=["load", "append", "refresh", "replace", "mine", "drop"],
)
def test_sigkill_leaves_all_or_nothing(here, prepared, arguments):
    def attempt(kill_after=None, *, from_the_write=False):
        shutil.copy(prepared / "episodes.duckdb", ".")
        with subprocess.Popen([COMMAND, *arguments], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as process:
            started = time.monotonic()
            if kill_after is None or from_the_write:
                while process.poll() is None and not holds_the_file_for_writing(process):
                    time.sleep(0.001)
            writing_from = time.monotonic()
            if kill_after is None:
                while holds_the_file_for_writing(process):
                    time.sleep(0.001)
                return writing_from - started, time.monotonic() - writing_from
            time.sleep(kill_after)
            process.kill()
        assert state() in (before, after)
        assert len(scratch()) <= 3  # the last process's own, at most: each sweeps up after the one before

    before, rng = state(), random.Random(1)
    until_write, write = attempt()
    after = state()
    assert after != before
    for _ in range(2):
        attempt(rng.uniform(0, until_write))
    for _ in range(int(os.environ.get("UMEPI_TEST_KILLS", "4"))):
        attempt(rng.uniform(0, write), from_the_write=True)
    for folder in scratch():  # one that was killed in its first instant is swept only when it is a minute old
        os.utime(folder, (0, 0))
    here("load", EVENTS, "--dataset", "afterwards")
    assert scratch() == []


def test_sigkill_while_the_file_is_created(here):
    for delay in (0, 0.003, 0.01):
        path = Path(f"new-{delay}.duckdb")
        with subprocess.Popen([COMMAND, "load", EVENTS, "--db", path], stderr=subprocess.DEVNULL) as process:
            while process.poll() is None and not path.exists():
                time.sleep(0.0005)
            time.sleep(delay)
            process.kill()
        assert umepi_db.connect(path).datasets()["time_points"].to_list() in ([], [6])


def test_ctrl_c_during_the_search(here):
    before = state()
    with start_searching("--dataset", "wide", *ENDLESS) as process:
        process.send_signal(signal.SIGINT)
        assert process.wait(2) == 130
        assert "Traceback" not in process.stderr.read()
    here("runs")  # a slow clean-up is left to the next command
    assert (state(), scratch()) == (before, [])


@pytest.mark.parametrize(
    "arguments", [["sql", "{}"], ["load", "--dataset", "slow", "--query", "select 1 as time, ({}) as event"]]
)
def test_ctrl_c_during_one_long_statement(here, arguments):
    before, slow = state(), "select sum(hash(i)) from range(1000000000000) t(i)"
    command = [COMMAND, *(argument.format(slow) for argument in arguments)]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as process:
        try:
            while not scratch():
                time.sleep(0.01)
            time.sleep(1)
            process.send_signal(signal.SIGINT)
            assert process.wait(2) == 130
        finally:
            process.kill()
        assert "Traceback" not in process.stderr.read()
    here("runs")  # a slow clean-up is left to the next command
    assert (state(), scratch()) == (before, [])


def test_others_can_query_and_mine_while_a_search_runs(here):
    with start_searching("--dataset", "wide", *ENDLESS, "--threads", "1") as process:
        assert here("sql", "select count(*) n from episodes", "--format", "csv").stdout == "n\n5\n"
        here("mine", "--top-k", "2", "--mtd", "1")
        assert state()[2] == [(1, "complete", 5), (2, "complete", 2)]
        assert process.poll() is None


def test_runs_at_once_are_all_stored(here):
    commands = [[COMMAND, "mine", "--top-k", str(k), "--mtd", "2", "--format", "jsonl"] for k in (1, 2, 3)]
    processes = [subprocess.Popen(command, stdout=subprocess.PIPE, text=True) for command in commands]
    assert [len(process.communicate()[0].splitlines()) for process in processes] == [1, 2, 3]
    assert sorted(episodes for _, _, episodes in state()[2]) == [1, 2, 3, 5]


def test_a_locked_file_is_retried_then_reported_with_its_holder(here, monkeypatch):
    hold = "import duckdb, time; c = duckdb.connect('episodes.duckdb'); print(flush=True); input(); time.sleep(0.5)"
    with subprocess.Popen([sys.executable, "-c", hold], stdin=subprocess.PIPE, stdout=subprocess.PIPE) as holder:
        holder.stdout.readline()
        with monkeypatch.context() as patch, pytest.raises(umepi_db.ResourceError, match=rf"PID {holder.pid}\b"):
            patch.setattr(file_store, "_LOCK_WAIT_SECONDS", 0.2)
            umepi_db.connect("episodes.duckdb").runs()
        holder.stdin.write(b"\n")
        holder.stdin.flush()
        assert len(umepi_db.connect("episodes.duckdb").runs()) == 1


@pytest.mark.parametrize(
    "arguments",
    [
        ["load", "second.csv", "--dataset", "big", "--replace"],
        ["mine", "--dataset", "big", "--min-util-abs", "1", "--max-length", "2", "--mtd", "1"],
        ["sql", "from events", "--output", "events.csv"],
    ],
    ids=["load", "mine", "output"],
)
def test_a_full_disk(here, arguments):
    """A limit on the size of files fails writes as a full disk does, and needs no privileges."""
    before = state()
    done = here(*arguments, code=1, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (100_000, 100_000)))
    assert done.stderr.splitlines()[-1].startswith("Error: The disk is full")
    assert (state(), scratch(), Path("events.csv").exists()) == (before, [], False)


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs a device that is always full")
def test_stdout_on_a_full_disk(here):
    with Path("/dev/full").open("w") as full:
        done = subprocess.run([COMMAND, "export"], stdout=full, stderr=subprocess.PIPE, text=True)
    assert (done.returncode, len(done.stderr.splitlines())) == (1, 1)
    assert "disk is full" in done.stderr


@pytest.mark.parametrize("limit", ["1KB", "3MB"])
@pytest.mark.parametrize(
    "arguments", [["load", "second.csv", "--replace"], ["mine", "--dataset", "big", "--top-k", "9", "--mtd", "3"]]
)
def test_too_little_memory(here, arguments, limit):
    before = state()
    assert "--memory-limit" in here(*arguments, "--memory-limit", limit, code=1).stderr
    assert (state(), scratch()) == (before, [])


def test_a_read_only_file(here):
    Path("episodes.duckdb").chmod(0o444)
    for arguments in (["mine", "--top-k", "1", "--mtd", "1"], ["load", EVENTS, "--replace"], ["drop", "--run", "1"]):
        assert "is read-only" in here(*arguments, code=1).stderr
    assert len(here("export").stdout.splitlines()) == 1 + 5


@pytest.mark.parametrize("content", [b"", b"time,event\n1,A\n", b"SQLite format 3\0" + bytes(200)])
def test_a_file_that_is_no_duckdb_database(here, content):
    Path("other.csv").write_bytes(content)
    for arguments in (["load", EVENTS], ["runs"]):
        assert "is not a DuckDB database" in here(*arguments, "--db", "other.csv", code=2).stderr
    assert Path("other.csv").read_bytes() == content


def test_a_damaged_file(here):
    Path("cut.duckdb").write_bytes(Path("episodes.duckdb").read_bytes()[:20_000])
    assert "cut.duckdb" in here("runs", "--db", "cut.duckdb", code=1).stderr


@pytest.mark.parametrize("format", ["csv", "table"])
def test_a_closed_pipe(here, format):
    command = [COMMAND, "sql", "from events", "--format", format, "--limit", "0"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        assert process.stdout.readline().startswith(b"dataset")
        with duckdb.connect("episodes.duckdb"):  # a reader that is slow holds no lock
            process.stdout.close()
        assert (process.wait(), process.stderr.read()) == (0, b"")
    assert scratch() == []


def test_a_finished_search_waits_for_the_lock(here, monkeypatch):
    monkeypatch.setattr(file_store, "_LOCK_WAIT_SECONDS", 0)
    hold = "import duckdb; input(); c = duckdb.connect('episodes.duckdb', read_only=True); print(flush=True); input()"
    with subprocess.Popen([sys.executable, "-c", hold], stdin=subprocess.PIPE, stdout=subprocess.PIPE) as holder:

        def lock_when_done(share, episodes):
            if share == 1 and not locked:
                os.write(holder.stdin.fileno(), b"\n")
                locked.append(holder.stdout.readline())

        locked, db = [], umepi_db.connect("episodes.duckdb")
        run = db.mine(top_k=1, mtd=1, progress=lock_when_done, on_warning=lambda _: (holder.kill(), holder.wait()))
    assert (run.status, f"PID {holder.pid}" in run.warnings[0]) == ("complete", True)
