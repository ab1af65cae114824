"""The commands, end to end."""

import csv
import gzip
import io
import json
import os
import pty
import re
import shutil
import subprocess
import sys
from decimal import Decimal

import polars as pl
import pytest
from conftest import COMMAND, EVENTS, UTILITIES
from facts import assert_mentions

import umepi_db
from umepi_db.cli.output import table_lines

BEST = "{D, E} -> B -> {A, B, D}"


@pytest.fixture(scope="module")
def mined_file(tmp_path_factory):
    path = tmp_path_factory.mktemp("mined") / "episodes.duckdb"
    with umepi_db.connect(path) as db:
        db.load(EVENTS, utilities=UTILITIES)
        db.mine(min_util="50%", mtd=2)
    return path


@pytest.fixture
def mined(cli, mined_file):
    shutil.copy(mined_file, "episodes.duckdb")
    return cli


def jsonl(done):
    return [json.loads(line, parse_float=Decimal) for line in done.stdout.splitlines()]


def test_load_mine_sql(cli):
    assert "total utility 94" in cli("load", EVENTS, "--utilities", UTILITIES).stderr
    mine = cli("mine", "--min-util", "30%", "--max-duration", "3", "--profile")
    assert len(mine.stdout.splitlines()) == 2 + 20
    assert "Showing 20 of 916" in mine.stderr
    assert_mentions(mine.stderr, "916 episodes", "at least 28.2")
    assert "mine/promising_children" in mine.stderr
    assert jsonl(cli("sql", "select count(*) as n from episodes", "--format", "jsonl")) == [{"n": 916}]


def test_version_and_help_import_no_engine():
    script = "import sys, umepi_db.cli.main; print({'duckdb', 'polars', 'rich'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "set()\n"
    assert subprocess.check_output([COMMAND, "--version"], text=True) == f"umepi-db {umepi_db.__version__}\n"


def test_db_from_the_environment(cli, mined_file):
    done = cli("datasets", "--format", "jsonl", env=os.environ | {"UMEPI_DB": str(mined_file)})
    assert {"dataset": "default", "time_points": 6, "total_utility": 94}.items() <= jsonl(done)[0].items()


def test_every_format(mined, tmp_path):
    first = {"episode": BEST, "steps": [["D", "E"], ["B"], ["A", "B", "D"]], "utility": 51, "support": 1}
    lines = jsonl(mined("mine", "--min-util-abs", "47", "--mtd", "2", "--format", "jsonl"))
    assert len(lines) == 5
    assert first.items() <= lines[0].items()
    assert json.loads(mined("export", "--format", "json").stdout, parse_float=Decimal) == lines
    rows = list(csv.DictReader(io.StringIO(mined("export").stdout)))
    assert (rows[0]["episode"], rows[0]["utility"], json.loads(rows[0]["steps"])) == (BEST, "51", first["steps"])
    mined("export", "--output", "run.parquet")
    assert pl.read_parquet(tmp_path / "run.parquet")["utility"].to_list() == [51, 49, 49, 48, 47]
    spmf = mined("export", "--format", "spmf").stdout.splitlines()
    assert (spmf[0], spmf[5]) == ("@ITEM=1=A", "4 5 -1 2 -1 1 2 4 -1 #UTIL: 51")


def test_spmf_output_keeps_numeric_names(cli, tmp_path):
    (tmp_path / "in.txt").write_text("10 9:7:4 3\n2:10:10\n")
    cli("load", "in.txt")
    assert cli("mine", "--top-k", "1", "--mtd", "1", "--format", "spmf").stdout == "9 10 -1 2 -1 #UTIL: 17\n"


def test_nothing_found_is_a_success_with_advice(mined):
    done = mined("mine", "--min-util", "90%", "--mtd", "1", "--format", "json")
    assert json.loads(done.stdout) == []
    assert "comes to 84.6" in done.stderr
    assert "--top-k" in done.stderr


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["load", "nowhere.csv", "--dataset", "x"], "nowhere.csv"),
        (["mine", "--min-util", "45", "--mtd", "2"], ("--min-util 45%", "--min-util-abs 45")),
        (["mine", "--mtd", "2"], "--top-k"),
        (["mine", "--top-k", "1", "--mtd", "2", "--dataset", "defualt"], "Did you mean 'default'"),
        (["mine", "--top-k", "1", "--mtd", "30d"], "--mtd 30"),
        (["mine", "--top-k", "1", "--mtd", "2", "--contains", "a"], "Did you mean 'A'"),
        (["mine", "--top-k", "1", "--mtd", "2", "--output", "no/folder.csv"], "no folder"),
        (["export", "--output", "episodes.duckdb"], "will not overwrite"),
        (["mine", "--top-k", "1", "--mtd", "2", "-o", "x.ods"], "makes no .ods files"),
        (["discover", "--mtd", "2", "-o", "x.csv.7z"], "makes no .7z files"),
        (["sql", "--write", "create table t as select 1", "-o", "x.sqlite"], "export --to"),
        (["explain", "A", "-o", "x.pdf"], "makes no .pdf files"),
        (["rules", "-o", "x.xls"], "makes no .xls files"),
        (["runs", "-o", "x.xml.gz"], "makes no .xml files"),
        (["datasets", "-o", "x.tar.gz"], "makes no .tar files"),
        (["export", "-o", "x.html"], "`report`"),
        (["report", "-o", "x.pdf"], "with .html"),
        (["report", "-o", "x.csv"], "with .html"),
        (["export", "--run", "7"], "no run 7"),
        (["sql", "select nope from episodes"], "nope"),
        (["sql", "create table t (i int)"], "--write"),
        (["sql", "commit; create table t (i int)"], "--write"),
        (["sql", "--file", "none.sql"], "none.sql"),
        (["sql", "select 1", "--db", "typo.duckdb"], "no database"),
        (["explain", "{A, D -> B"], "expected ',' or '}'"),
        (["drop"], "--dataset"),
        (["runs", "--db", "postgresql://me:secret@127.0.0.1/x"], ("Error: --db", "DuckDB file", "server")),
    ],
)
def test_bad_input_gets_one_paragraph_and_changes_nothing(mined, tmp_path, arguments, words):
    before = (tmp_path / "episodes.duckdb").read_bytes()
    done = mined(*arguments, code=2)
    assert_mentions(done.stderr, words)
    assert (done.stdout, len(done.stderr.splitlines())) == ("", 1)
    assert (tmp_path / "episodes.duckdb").read_bytes() == before
    assert [path.name for path in tmp_path.iterdir()] == ["episodes.duckdb"]


def test_sql_from_a_file_and_from_stdin(mined, tmp_path):
    (tmp_path / "q.sql").write_text("\ufeffset variable n = 1; select utility from occurrences(1, getvariable('n'))")
    assert mined("sql", "--file", "q.sql", "--format", "csv").stdout == "utility\n51\n"
    assert mined("sql", "--format", "csv", input="select count(*) n from umepi.events").stdout == "n\n14\n"


def test_sql_writes_to_the_users_schema_in_one_transaction(mined):
    mined("sql", "--write", "create table events as select episode from episodes")
    mined("sql", "--write", "delete from main.events; select nope", code=2)
    counts = "select (select count(*) from main.events) theirs, (select count(*) from events) ours"
    assert jsonl(mined("sql", counts, "--format", "jsonl")) == [{"theirs": 5, "ours": 14}]


def test_explain(mined):
    done = mined("explain", "{D,A}->B")
    assert done.stdout.startswith("{A, D} -> B\nutility 36 (38.3% of all), support 2")
    assert "A (4), D (3)" in done.stdout
    rows = jsonl(mined("explain", "{A, D} -> B", "--format", "jsonl"))
    assert [(row["occurrence"], row["time"], row["event"], row["utility"]) for row in rows] == [
        *[(1, 1, "A", 4), (1, 1, "D", 3), (1, 2, "B", 10)],
        *[(2, 3, "A", 3), (2, 3, "D", 6), (2, 5, "B", 10)],
    ]
    assert "utility 0 (0% of all), support 0" in mined("explain", "E -> C").stdout


def test_rules_says_why_there_are_none(mined):
    assert "no rules" not in mined("rules").stderr
    mined("mine", "--top-k", 1, "--mtd", 0)
    assert_mentions(mined("rules").stderr, "Run 2", "no rules", "two steps")
    assert_mentions(mined("rules", "--min-confidence", "5%").stderr, "Run 2", "no rules", "--min-confidence")


def test_rules(mined):
    rules = jsonl(mined("rules", "--min-confidence", "50%", "--format", "jsonl"))
    assert len(rules) == 10
    last = {"antecedent": "E", "consequent": "B -> {A, B, D}", "confidence": Decimal("0.5"), "antecedent_support": 2}
    assert last.items() <= rules[-1].items()
    assert len(mined("rules", "--min-confidence", "0.51").stdout.splitlines()) == 2 + 6


def test_a_stopped_run_exits_3_and_is_never_the_latest(mined):
    done = mined("mine", "--min-util", "30%", "--mtd", "3", "--max-episodes", "915", code=3)
    assert (done.stdout, "--max-episodes" in done.stderr) == ("", True)
    assert [run["status"] for run in jsonl(mined("runs", "--format", "jsonl"))] == ["complete", "stopped: max-episodes"]
    assert len(jsonl(mined("export", "--format", "jsonl"))) == 5
    assert "did not complete" in mined("export", "--run", "2", code=2).stderr


def test_drop(mined):
    assert "leaves 1 run" in mined("drop", "--dataset", "default").stderr
    assert jsonl(mined("datasets", "--format", "jsonl")) == []
    assert "utility 51" in mined("explain", BEST).stdout
    mined("drop", "--run", "1")
    assert mined("sql", "select count(*) n from umepi._events", "--format", "csv").stdout == "n\n0\n"


def test_progress_shows_on_a_terminal(cli, tmp_path):
    (tmp_path / "in.txt").write_text(" ".join(map(str, range(60))) + "\n")
    cli("load", "in.txt")
    ours, theirs = pty.openpty()
    command = [COMMAND, "mine", "--min-util", "70%", "--mtd", "0", "--max-episodes", "2000000000"]
    with subprocess.Popen(command, stderr=theirs, env=os.environ | {"TERM": "xterm"}) as process:
        os.close(theirs)
        shown = b""
        try:
            while b"episodes so far" not in shown:
                shown += os.read(ours, 1000)
        finally:
            process.kill()
    assert b"1 window passes the threshold alone" in shown
    assert b"% done" in shown


@pytest.mark.parametrize(
    ("arguments", "name", "start"),
    [
        (["mine", "--top-k", "1", "--mtd", "2"], "x.tsv.gz", "run_id\tepisode_id\t"),
        (["sql", "select 1 as a"], "x.jsonl.gz", '{"a": 1}'),
        (["explain", "A"], "x.txt.gz", "A\nutility 9"),
        (["rules", "--format", "csv"], "x.tsv.gz", "run_id,episode_id,"),
        (["runs"], "x.gz", "run_id  "),
        (["datasets"], "x.CSV.GZ", "dataset,sequences,"),
        (["export"], "x.gz", "run_id,episode_id,"),
        (["report"], "x.html.gz", "<!"),
    ],
)
def test_every_command_writes_what_the_name_says(mined, tmp_path, arguments, name, start):
    mined(*arguments, "-o", name)
    assert gzip.decompress((tmp_path / name).read_bytes()).decode().startswith(start)


@pytest.mark.parametrize("command", ["runs", "datasets"])
def test_a_mistyped_database_gets_a_warning(mined, tmp_path, command):
    assert mined(command).stderr == ""
    done = mined(command, "--db", "typo.duckdb", "--format", "json")
    assert done.stdout == "[]\n"
    assert_mentions(done.stderr, "Warning:", "no database", "typo.duckdb")
    assert not (tmp_path / "typo.duckdb").exists()
    mined("sql", "--write", "create table t (i int)", "--db", "other.duckdb")
    assert_mentions(mined(command, "--db", "other.duckdb").stderr, "Warning:", "other.duckdb", "no umepi-db data")


def test_flags_without_effect_get_a_warning(mined):
    done = mined("rules", "--limit", "1", "--format", "jsonl")
    assert (len(jsonl(done)), "Warning: --limit has no effect" in done.stderr) == (10, True)
    assert "Warning: --with-runs has no effect" in mined("drop", "--run", "1", "--with-runs").stderr
    assert "Warning" not in mined("drop", "--dataset", "default", "--with-runs").stderr


def test_a_flag_given_twice_keeps_its_last_value(mined):
    repeatable = ("--contains", "A", "--contains", "B", "--profile", "--profile")
    done = mined("mine", "--top-k", "9", "--top-k=2", "--mtd", "1", "--max-duration", "2", *repeatable)
    warnings = [line for line in done.stderr.splitlines() if line.startswith("Warning")]
    assert [line.split()[1] for line in warnings if "given 2 times" in line] == ["--top-k", "--mtd"]
    assert {"top_k": 2, "mtd": 2}.items() <= umepi_db.connect("episodes.duckdb").run().parameters.items()
    assert "--time Date,Time" in mined("load", EVENTS, "--replace", "--time", "x", "--time", "time").stderr
    assert "secret" not in mined("export", "--to", "password=secret", "--to", "x.sqlite").stderr


@pytest.mark.parametrize(
    ("text", "cells"), [("abc", 3), ("日本", 4), ("e\u0301", 1), ("a\u200bb", 2), ("👩\u200d🔧", 2)]
)
def test_columns_are_as_wide_as_a_terminal_draws_them(text, cells):
    assert table_lines(["", ""], [[text, "x"]], [False, False])[1] == "-" * cells + "  -"


def test_dev_stdout_does_not_replace_the_file_behind_it(mined, tmp_path):
    log = tmp_path / "log"
    log.write_text("before\n")
    with log.open("a") as stdout:
        subprocess.run([COMMAND, "sql", "select 1 a", "--format", "csv", "-o", "/dev/stdout"], stdout=stdout)
    assert log.read_text() == "before\na\n1\n"


def test_tables_of_a_discovered_list(mined):
    mined("sql", "--write", "update _runs set kind = 'discover'; update _episodes set lift = 14 / 3")
    table = mined("export", "--format", "table").stdout
    assert table.split("\n")[0].split()[-4:] == ["lift", "swapped_support", "ordered", "episode"]
    assert re.search(r"  4\.67 +\{D, E\}", table)
    assert mined("runs").stdout.endswith("  discover\n")
