import contextlib
import json
import random
import sqlite3
from datetime import datetime
from statistics import mean

import cases
import oracle
import polars as pl
import pytest
import shards
from conftest import EVENTS, UTILITIES
from facts import assert_mentions
from tracing.snapshots import random_episodes

import umepi_db
from umepi_db.matching import features

KEY = ["sequence", "episode_id", "steps_done", "start_time"]


def brute_force(rows, episodes, mtd, moment):
    """The open rows with their earlier attempts, chance and remaining value; and the lapsed rows."""
    sequences = oracle.time_points(row for row in rows if row[1] <= moment)
    waiting, lapsed = {}, set()
    for number, steps in enumerate(episodes, 1):
        tried = {key: list(oracle.attempts(points, steps, mtd)) for key, points in sequences.items()}
        over = [times for own in tried.values() for times in own if times[0] + mtd <= moment]
        values = [
            [
                sum(sequences[key][times[at]][event] for event in step)
                for key in tried
                for times in tried[key]
                if times[at:]
            ]
            for at, step in enumerate(steps)
        ]
        for key, own in tried.items():
            if live := [(len(times), times[0]) for times in own if len(times) < len(steps) and times[0] + mtd > moment]:
                done, start = max(live)
                age = moment - start
                alike = [len(t) == len(steps) for t in over if sum(time - t[0] <= age for time in t) == done]
                ever = [len(times) == len(steps) for times in over if len(times) >= done]
                prior = (sum(ever) + 0.5) / (len(ever) + 1) * (1 - age / mtd)
                remaining = sum(float(mean(taken)) for taken in values[done:] if taken)
                waiting[key, number, done, start] = (len(alike), (sum(alike) + 2 * prior) / (len(alike) + 2), remaining)
            elif own and len(own[-1]) < len(steps):
                lapsed.add((key, number, len(own[-1]), own[-1][0]))
    return waiting, lapsed


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("seed", range(12))
def test_attempts_are_the_oracles_and_nothing_later_counts(db, seed, monkeypatch):
    rng = random.Random(seed)
    rows, mtd = cases.random_rows(rng), rng.randint(1, 5)
    episodes = random_episodes(rng, rows, oracle.minimal_occurrences(rows, min(mtd, 3)), 20)
    moment = rng.choice(rows)[1] + rng.choice([0, 0, 1])
    cases.load(db, rows)
    cases.load(db, [row for row in rows if row[1] <= moment], dataset="past")
    run = db.match(episodes, mtd=mtd)
    shards.divide_by_seed(monkeypatch, seed, rows)
    waiting, lapsed = brute_force(rows, episodes, mtd, moment)
    found = run.next(as_of=moment)
    assert sorted(found.select(KEY).rows()) == sorted(waiting)
    for row in found.iter_rows(named=True):
        figures = (row["earlier_attempts"], row["base_chance"], float(row["remaining_utility"]))
        assert figures == pytest.approx(waiting[tuple(row[name] for name in KEY)], abs=1e-5)
        assert float(row["expected_utility"]) == pytest.approx(row["chance"] * figures[2], abs=1e-6)
        assert row["next_step"] == oracle.text([episodes[row["episode_id"] - 1][row["steps_done"]]])
        assert row["deadline"] == row["start_time"] + mtd
    assert found.equals(found.sort(-pl.col("expected_utility"), -pl.col("chance"), "sequence", "episode_id"))
    assert sorted(run.next(as_of=moment, lapsed=True).select(KEY).rows()) == sorted(lapsed)
    assert found.equals(run.next(as_of=moment, dataset="past"))


@pytest.mark.parametrize(
    ("time_unit", "zone", "mtd", "deadline"),
    [
        ("day", "Europe/Berlin", "3d", datetime(2024, 4, 2)),
        ("week", None, "1w", datetime(2024, 4, 1)),
        ("month", None, "10mo", datetime(2025, 1, 1)),
        ("hour", "Asia/Kolkata", "2h", datetime(2024, 3, 30, 12)),
        (None, "Europe/Berlin", "24h", datetime(2024, 3, 31, 11, 15)),
    ],
)
def test_the_deadline_is_on_the_datasets_clock(db, time_unit, zone, mtd, deadline):
    db.load(pl.DataFrame({"time": ["2024-03-30 10:15"], "event": "A"}), time_unit=time_unit, timezone=zone)
    run = db.match("A -> A", mtd=mtd)
    assert run.next()["deadline_timestamp"].to_list() == [deadline]
    assert run.next(as_of=deadline).is_empty()
    assert len(run.next(as_of=deadline, lapsed=True)) == 1


def test_the_command(cli):
    cli("load", EVENTS, "--utilities", UTILITIES)
    cli("match", "A", "{B, D}", "--mtd", 2)
    done = cli("next")
    assert (done.stdout, "no episode of two steps" in done.stderr) == ("", True)
    with pytest.warns(UserWarning, match="no episode of two steps"):
        assert umepi_db.connect("episodes.duckdb").run().next().is_empty()
    cli("match", "D -> C -> A", "--mtd", 3)
    done = cli("next", "--format", "jsonl")
    assert [(row["steps_done"], row["next_step"]) for row in map(json.loads, done.stdout.splitlines())] == [(1, "C")]
    assert_mentions(done.stderr, "Run 2", "'default'", "as of 6", "1 attempt")
    assert "should complete" in done.stderr
    assert cli("next").stdout.split()[:4] == ["sequence", "episode_id", "steps_done", "next_step"]
    assert "Wrote umepi_next (1 row) to out.sqlite" in cli("next", "--to", "out.sqlite").stderr
    assert "already has 'umepi_next'" in cli("next", "--to", "out.sqlite", code=2).stderr
    cli("next", "--to", "out.sqlite", "--lapsed", "--as-of", 20)
    assert sqlite3.connect("out.sqlite").execute("SELECT steps_done FROM umepi_lapsed").fetchall() == [(1,)]
    assert "cannot read 'soon'" in cli("next", "--as-of", "soon", code=2).stderr
    assert cli("export", "--features").stdout.splitlines()[0] == "sequence,episode_1"


@pytest.mark.parametrize("seed", range(3))
def test_features_count_minimal_occurrences_with_zeros(db, tmp_path, seed):
    rng = random.Random(seed)
    rows = [*cases.random_rows(rng), ("nothing", 1, "Z", 1)]
    expected = oracle.minimal_occurrences(rows, 2)
    episodes = random_episodes(rng, rows[:-1], expected, 12)
    cases.load(db, rows)
    table = db.match(episodes, mtd=2).features()
    assert table.columns == ["sequence", *(f"episode_{number + 1}" for number in range(len(episodes)))]
    assert table.rows() == [
        (key, *(sum(each[0] == key for each in expected.get(episode, ())) for episode in episodes))
        for key in sorted({row[0] for row in rows})
    ]
    assert db.export(tmp_path / "x.parquet", features=True) == {"features": len(table)}
    assert pl.read_parquet(tmp_path / "x.parquet").equals(table)
    assert db.export(to=tmp_path / "x.duckdb", features=True)["umepi_features"] == len(table)


def test_the_features_of_a_comparison_are_those_of_its_cases(db):
    rows = [(key, time, "x" if (time < 5) == bool(key % 10) else "y", 1) for key in range(100) for time in (1, 2, 7, 8)]
    cases.load(db, rows)
    run = db.compare(mtd=9, split=5, max_length=1)
    assert run.episodes()["episode"].to_list() == ["x"]
    assert run.features().columns == ["case_id", "sequence", "group_name", "since", "until", "episode_1"]
    assert run.features().rows()[:4] == [
        (1, "0", "before", None, 5, 0),
        (2, "0", "after", 5, None, 2),
        (3, "1", "before", None, 5, 2),
        (4, "1", "after", 5, None, 0),
    ]


@pytest.mark.parametrize("has_cases", [False, True])
def test_features_and_occurrences_can_be_exported_together(db, tmp_path, monkeypatch, has_cases):
    rows = [(key, time, "x" if (time < 5) == bool(key % 10) else "y", 1) for key in range(100) for time in (1, 2, 7, 8)]
    cases.load(db, rows)
    run = db.compare(mtd=9, split=5, max_length=1) if has_cases else db.match("x", mtd=9)
    shards.small_shards(monkeypatch, 150)
    written = db.export(to=tmp_path / "x.sqlite", occurrences=True, features=True)
    assert written["umepi_occurrences"] == written["umepi_occurrence_events"] == 200
    with contextlib.closing(sqlite3.connect(tmp_path / "x.sqlite")) as exported:
        assert exported.execute("SELECT * FROM umepi_features").fetchall() == run.features().rows()


def test_a_table_that_is_too_wide_is_refused_and_an_empty_run_has_only_keys(example, monkeypatch):
    assert example.mine(min_util="99%", mtd=0).features().rows() == [("",)]
    monkeypatch.setattr(features, "MOST_COLUMNS", 4)
    with pytest.raises(umepi_db.InputError, match=r"\b4 columns.*\b1 row.*has 5\b.*top_k=4"):
        example.mine(top_k=5, mtd=2).features()
    with pytest.raises(umepi_db.InputError, match="Make a run with fewer episodes"):
        example.match(list("ABCDE"), mtd=2).features()
