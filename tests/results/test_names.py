"""Names are the user's text: they are never SQL, markup, terminal commands or formulas."""

import contextlib
import csv
import io
import json
import os
import pty
import subprocess

import polars as pl
import pytest
from conftest import COMMAND

import umepi_db
from umepi_db.core.episode_text import parse_episode

NAMES = [
    *("it's", 'say "hi"', "a -> b", "{x, y}", "{{rest}}", "$name", "'); drop table umepi._runs; --", "back\\"),
    *("<script>alert(1)</script>", "[bold]", "\x1b[2Jwiped", "\x9b31m", "=1+1", "@cmd", "-2+3", "two\nlines", "日本"),
]
DATASET = "d'ata\"\x1b[0m {{umepi}}"


@pytest.fixture(scope="module")
def odd(tmp_path_factory):
    path = tmp_path_factory.mktemp("names") / 'it\'s "odd" [1] {{x}}.duckdb'
    frame = pl.DataFrame({"ti'me": range(len(NAMES)), 'ev"ent': NAMES, "=who": NAMES[10]})
    frame = pl.concat([frame, frame.with_columns(pl.col("ti'me") + 1)])
    with umepi_db.connect(path) as db:
        db.load(frame, dataset=DATASET, time="ti'me", event='ev"ent', sequence="=who")
        db.mine(min_util=0, mtd=1)
    return path


def test_episode_text_round_trips_through_explain(odd):
    db = umepi_db.connect(odd)
    episodes = db.run().episodes().filter(pl.col("length") == 4)
    assert set(db.sql("select event from episode_events").to_series()) == set(NAMES)
    for episode, steps, utility in episodes.select("episode", "steps", "utility").rows():
        explained = db.explain(episode)
        assert (explained.episode, explained.steps, explained.utility) == (episode, steps, utility)


def test_rules_split_between_steps_only(odd):
    rules = umepi_db.connect(odd).rules()
    assert len(rules) > len(NAMES)
    for rule in rules.iter_rows(named=True):
        assert parse_episode(rule["antecedent"]) == rule["antecedent_steps"]
        assert parse_episode(rule["consequent"]) == rule["consequent_steps"]


def test_filters_take_names_as_they_are(db):
    db.load(pl.DataFrame({"time": range(len(NAMES)), "event": NAMES}))
    run = db.mine(top_k=1, mtd=99, starts_with=NAMES[0], ends_with=NAMES[-1], contains=NAMES[1:8], exclude=NAMES[8:-1])
    assert run.episodes()["steps"].to_list() == [[[name] for name in (*NAMES[:8], NAMES[-1])]]


def test_json_and_parquet_are_untouched_and_csv_opens_as_text(cli, odd, tmp_path):
    query = ["sql", "--db", odd, """select distinct event as "=name", -5 as n, '-5' as t from events"""]
    assert {row["=name"] for row in json.loads(cli(*query, "--format", "json").stdout)} == set(NAMES)
    cli(*query, "--output", "names.parquet")
    assert set(pl.read_parquet(tmp_path / "names.parquet")["=name"]) == set(NAMES)
    header, *rows = csv.reader(io.StringIO(cli(*query, "--format", "csv").stdout))
    assert header == ["'=name", "n", "t"]
    assert {row[0] for row in rows} == {f"'{name}" if name[0] in "=@-" else name for name in NAMES}
    assert {(row[1], row[2]) for row in rows} == {("-5", "-5")}


@pytest.mark.parametrize(
    "arguments",
    [
        ["mine", "--top-k", "999", "--mtd", "0", "--limit", "0"],
        ["export", "--format", "csv"],
        ["export", "--format", "jsonl"],
        ["rules", "--limit", "0"],
        ["runs"],
        ["explain", '"\x1b[2Jwiped"'],
        ["explain", "\x1b[2Jwipe"],
    ],
)
def test_nothing_drives_the_terminal(odd, tmp_path, arguments):
    copy = tmp_path / "copy.duckdb"
    copy.write_bytes(odd.read_bytes())
    ours, theirs = pty.openpty()
    command = [COMMAND, *arguments, "--db", copy]
    with subprocess.Popen(command, stdout=theirs, stderr=theirs, env=os.environ | {"TERM": "dumb"}):
        os.close(theirs)
        shown = b""
        with contextlib.suppress(OSError):  # how Linux reports that the other side has closed
            while chunk := os.read(ours, 65536):
                shown += chunk
    assert "\x1b" not in shown.decode()
    assert "\x9b" not in shown.decode()
    assert "\\x1b[" in shown.decode() or "\\u001b[" in shown.decode().lower()
