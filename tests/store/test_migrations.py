"""A store of an earlier format reads as a current one, and the first write makes it one.

`format-1-history` was written by release 0.1.0. Its dataset `default` was appended to, `shop` replaced and `gone`
dropped, each between runs. Run 5 was dropped and run 7 stopped. The table `notes` is the user's.
"""

import signal
import subprocess
import sys

import duckdb
import polars as pl
import pytest
from conftest import EVENTS, recorded_contents, unpack_fixture

import umepi_db
from umepi_db.kinds import signs
from umepi_db.kinds.compare import Compare
from umepi_db.kinds.match import Match
from umepi_db.store.schema import FORMAT_VERSION

RECORDED = recorded_contents("format-1-history")
# Each occurrence search takes a while, so where the rows are not in doubt, one episode of each run will do.
SOME = [name for name in RECORDED if "(" not in name or name.endswith(", 2)")]
ADDED_TO_EPISODES = [
    *("sequences", "lift", "excess_utility", "swapped_support", "ordered"),
    *(name for name in Compare.own_columns if name not in signs.COLUMNS),
    *Match.own_columns,
    "rearranged_support",
    *signs.COLUMNS,
]
ADDED = {
    "rules": ["attempts", "completed", "completion_rate"],
    "runs": [
        "kind",
        "min_sequences",
        "no_repeat",
        "closed",
        "time_budget",
        "min_lift",
        "covered_utility",
        "options",
        "figures",
        "min_gap",
        "max_gap",
        "adjacent",
        "without",
        "where",
        "by",
    ],
    "events": ["position"],
    "all_episodes": ADDED_TO_EPISODES,
    "episodes": ADDED_TO_EPISODES,
    "episode_events": ["label"],
}


@pytest.fixture
def path(tmp_path):
    return unpack_fixture("format-1-history", tmp_path)


def as_recorded(relation):
    selected = ", ".join(f'"{name}"::VARCHAR' for name in RECORDED[relation]["columns"])
    return f"SELECT {selected} FROM umepi.{relation} ORDER BY ALL"


def recorded_rows(relations):
    return [RECORDED[relation]["rows"] for relation in relations]


def rows_through(db, relations):
    return [[list(row) for row in db.sql(as_recorded(relation)).rows()] for relation in relations]


def format_of(path):
    with duckdb.connect(path, read_only=True) as connection:
        return connection.execute("SELECT version FROM umepi._format").fetchall()[0][0]


def test_rows_and_occurrences_are_the_same_before_and_after(path):
    db = umepi_db.connect(path)
    assert rows_through(db, RECORDED) == recorded_rows(RECORDED)
    before = [db.sql(f"FROM umepi.{relation} ORDER BY ALL") for relation in SOME]
    assert format_of(path) == 1
    db.sql("SELECT 1", write=True)
    assert format_of(path) == FORMAT_VERSION
    assert rows_through(db, RECORDED) == recorded_rows(RECORDED)
    for relation, earlier in zip(SOME, before, strict=True):
        later = db.sql(f"FROM umepi.{relation} ORDER BY ALL")
        assert (later.schema, later.rows()) == (earlier.schema, earlier.rows())
        assert later.columns == RECORDED[relation]["columns"] + ADDED.get(relation, [])
        for name in ADDED.get(relation, []):
            assert later[name].to_list() == [[] if name == "without" else None] * len(later)


@pytest.mark.parametrize("way", ["path", "connection", "read-only connection"])
def test_reading_changes_no_byte(path, tmp_path, way):
    before = path.read_bytes()
    if way != "connection":
        path.chmod(0o444)
    target = path if way == "path" else duckdb.connect(path, read_only=way != "connection")
    db = umepi_db.connect(target)
    assert db.sql("SELECT lift, kind FROM episodes JOIN runs USING (run_id)").rows() == [(None, None)] * 3
    assert db.runs()["kind"].to_list() == [None] * 6
    run = db.run(1)
    assert (run.kind, run.parameters["min_sequences"], run.episodes()["lift"][0]) == ("mine", 1, None)
    assert run.occurrences(2)["utility"].to_list() == [22, 27]
    assert (len(db.rules(run=1)), len(db.datasets()), db.explain("{A, D} -> B", run=1).utility) == (10, 2, 36)
    db.report(tmp_path / "run.html", run=3)
    assert db.export(to=tmp_path / "out.sqlite", run=4, occurrences=True)["umepi_occurrences"] == 16
    db.export(tmp_path / "out.jsonl")
    assert '"lift": null' in (tmp_path / "out.jsonl").read_text()
    if way != "path":
        assert target.execute("FROM duckdb_views() WHERE temporary AND NOT internal").fetchall() == []
        target.close()
    assert (path.read_bytes() == before, list(tmp_path.glob("*.wal"))) == (True, [])


@pytest.mark.parametrize("by_connection", [False, True])
def test_the_users_own_tables_stay_in_reach(path, by_connection):
    connection = duckdb.connect(path)
    connection.execute("CREATE TABLE runs AS SELECT 7 AS a; CREATE SCHEMA raw; CREATE TABLE raw.t AS SELECT 8 AS b")
    if not by_connection:
        connection.close()
    db = umepi_db.connect(connection if by_connection else path)
    query = "SELECT a, b, note, (SELECT count(*) FROM runs) FROM main.runs, raw.t, notes"
    assert db.sql(query).rows() == [(7, 8, "mine", 6)]


WRITES = {
    "load": lambda db: db.load(EVENTS, dataset="more"),
    "append": lambda db: db.load(EVENTS, dataset="gone", append=True),
    "replace": lambda db: db.load(EVENTS, dataset="shop", replace=True),
    "mine": lambda db: db.mine(top_k=2, mtd=1),
    "drop run": lambda db: db.drop(run=6),
    "drop dataset": lambda db: db.drop(dataset="shop", with_runs=True),
    "sql": lambda db: db.sql("CREATE TABLE lifts AS SELECT lift FROM umepi.episodes", write=True),
    "own transaction": lambda db: db.sql("BEGIN; DELETE FROM notes; COMMIT", write=True),
}


@pytest.mark.parametrize("write", WRITES)
def test_every_write_migrates_and_duckdb_1_reads_on(path, old_client, write):
    WRITES[write](umepi_db.connect(path))
    version, lifts, occurrences = old_client(
        path,
        "SELECT version FROM umepi._format",
        "SELECT count(lift), count(min_lift) FROM umepi.all_episodes JOIN umepi.runs USING (run_id)",
        as_recorded("occurrences(2, 6)"),
    )
    assert (version, lifts, occurrences) == ([[FORMAT_VERSION]], [[0, 0]], RECORDED["occurrences(2, 6)"]["rows"])


def test_a_write_that_fails_migrates_nothing(path):
    db = umepi_db.connect(path)
    for write in (lambda: db.sql("SELECT nope", write=True), lambda: db.drop(run=5), lambda: db.load(EVENTS)):
        with pytest.raises(umepi_db.InputError):
            write()
    assert format_of(path) == 1


# Dies as the named statement is about to run, or with the commit in the log and not yet in the file.
KILLED_WRITE = """
import os, signal, sys
import umepi_db
from umepi_db.runtime.executor import Executor

path, moment = sys.argv[1:]
rows = Executor.rows

def rows_or_death(self, stage, /, **values):
    if stage == moment and not values.get("temporary"):
        os.kill(os.getpid(), signal.SIGKILL)
    return rows(self, stage, **values)

Executor.rows = rows_or_death
db = umepi_db.connect(__import__("duckdb").connect(path) if moment == "committed" else path)
db.drop(run=7)
os.kill(os.getpid(), signal.SIGKILL)
"""


@pytest.mark.parametrize("moment", ["store/schema:set_version", "store/schema:macro", "store/runs:delete", "committed"])
def test_sigkill_leaves_one_format_or_the_other(path, old_client, moment):
    assert subprocess.run([sys.executable, "-c", KILLED_WRITE, path, moment]).returncode == -signal.SIGKILL
    is_done = moment == "committed"
    assert path.with_suffix(".duckdb.wal").exists() or not is_done
    db, kept = umepi_db.connect(path), [name for name in SOME if name != "runs"]
    assert (format_of(path), len(db.runs())) == ((FORMAT_VERSION, 5) if is_done else (1, 6))
    assert old_client(path, *map(as_recorded, kept)) == recorded_rows(kept)
    assert db.mine(top_k=1, mtd=1).run_id == 8


def everything_in(path, recorded):
    db = umepi_db.connect(path)
    runs = [db.run(run_id) for run_id in db.runs()["run_id"]]
    return (
        {name: db.sql(f"FROM umepi.{name} ORDER BY ALL").to_dicts() for name in recorded},
        [(str(run), run.kind, run.parameters, run.covered_utility) for run in runs],
    )


@pytest.mark.parametrize("version", [2, 3])
@pytest.mark.parametrize("moment", ["store/schema:set_version", "store/runs:delete"])
def test_sigkill_leaves_a_later_format_whole(tmp_path, version, moment):
    path = unpack_fixture(f"format-{version}", tmp_path)
    tables = [name for name in recorded_contents(f"format-{version}") if "(" not in name]
    before = everything_in(path, tables)
    script = KILLED_WRITE.replace("run=7", "run=1")
    assert subprocess.run([sys.executable, "-c", script, path, moment]).returncode == -signal.SIGKILL
    assert (format_of(path), everything_in(path, tables)) == (version, before)


@pytest.mark.parametrize("version", [2, 3])
def test_a_later_format_reads_the_same_before_and_after(tmp_path, version):
    """test_compatibility.py says what these files hold. That of format 3 has labels and runs of all four kinds."""
    path, recorded = unpack_fixture(f"format-{version}", tmp_path), recorded_contents(f"format-{version}")
    untouched, before = path.read_bytes(), everything_in(path, recorded)
    assert (path.read_bytes() == untouched, format_of(path)) == (True, version)
    umepi_db.connect(path).sql("SELECT 1", write=True)
    assert (everything_in(path, recorded), format_of(path)) == (before, FORMAT_VERSION)


@pytest.mark.parametrize(("total", "share"), [(102, 0.5), (0, None), (-102, None)])
def test_shares_are_of_the_net_total(example, total, share):
    example.mine(top_k=1, mtd=2)
    example.sql("UPDATE umepi._runs SET total_utility = ?", [total], write=True)
    assert example.run().episodes()["utility_share"].to_list() == [share]


def test_in_worthless_data_a_share_is_zero(db):
    db.load(pl.DataFrame({"time": [1], "event": ["A"], "utility": [0]}))
    assert db.mine(top_k=1, mtd=0).episodes()["utility_share"].to_list() == [0]
