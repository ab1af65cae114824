"""The miner, the tracer and the stored macro each find occurrences in their own way. All must agree with the oracle."""

import dataclasses
import os
import random

import cases
import duckdb
import oracle
import polars as pl
import pytest
import shards

import umepi_db
from umepi_db.core.occurrence_rule import OccurrenceRule

MACRO = """
SELECT episode_id, found.* FROM all_episodes listed, occurrences(listed.run_id, listed.episode_id) found
WHERE run_id = 1 ORDER BY ALL
"""
SEEDS = range(int(os.environ.get("UMEPI_TEST_EXAMPLES", "18")))


def drawn(seed):
    """Rows and a rule. The oracle and `mine` both take the rule as keywords."""
    rng = random.Random(seed)
    rows = cases.random_rows(rng)
    rows = cases.with_losses(rng, rows) if rng.random() < 0.3 else rows
    rows = cases.with_ties(rng, rows) if (has_ties := rng.random() < 0.4) else rows
    rule = {"mtd": rng.randint(0, 2 if has_ties else 5), "occurrence_utility": rng.choice(["earliest", "max"])}
    return rows, rule | (cases.random_step_rules(rng, rows, rule["mtd"]) if rule["mtd"] and rng.random() < 0.8 else {})


def test_every_part_of_the_rule_is_drawn():
    names = {name for seed in range(18) for name in drawn(seed)[1]}
    assert names == {field.name for field in dataclasses.fields(OccurrenceRule)}


@pytest.mark.parametrize("seed", SEEDS)
def test_the_miner_the_tracer_and_the_macro_agree_with_the_oracle(db, tmp_path, seed, monkeypatch):
    rows, rule = drawn(seed)
    cases.load(db, rows[::2], losses="keep")
    if rows[1::2]:
        cases.load(db, [*rows[1::2], (*rows[0][:3], 0)], losses="keep", append=True)
    shards.divide_by_seed(monkeypatch, seed, rows)
    mined = db.mine(top_k=60, max_length=5, **rule)
    matched = db.match(run=1)
    # The run must not see what is loaded after it, even where that lies between its points.
    later = [
        (key, (time[0], time[1] - 0.5) if isinstance(time, tuple) else time + 1, name, 3) for key, time, name, _ in rows
    ]
    cases.load(db, later, append=True)

    expected = oracle.mine(rows, top_k=60, max_length=5, **rule)
    assert cases.answer(mined) == cases.answer(matched) == expected

    db.export(run=1, to=tmp_path / "traced.duckdb", occurrences=True)
    with duckdb.connect(tmp_path / "traced.duckdb") as exported:
        traced = exported.sql("SELECT * EXCLUDE (run_id) FROM umepi_occurrences").pl()
        events = exported.sql("SELECT * EXCLUDE (run_id) FROM umepi_occurrence_events").pl()
    assert events.rows() == db.sql("FROM occurrence_events(1)").rows()
    sums = events.group_by("episode_id", maintain_order=True).agg(pl.sum("utility"), pl.n_unique("occurrence"))
    assert sums.rows() == mined.episodes().select("episode_id", "utility", "support").rows()
    assert sorted(traced.rows()) == db.sql(MACRO).rows()
    minimal = oracle.minimal_occurrences(rows, **rule)
    assert traced.select("episode_id", "sequence", "start_time", "end_time", "utility").rows() == [
        (number, sequence, oracle.clock(start), oracle.clock(end), utility)
        for number, (episode, *_) in enumerate(expected, 1)
        for sequence, start, end, utility in minimal[episode]
    ]


def test_the_macro_follows_the_rules_in_duckdb_1(tmp_path, old_client):
    with umepi_db.connect(tmp_path / "rules.duckdb") as db:
        for seed in range(1, 12):
            rows, rule = drawn(seed)
            cases.load(db, rows, losses="keep", replace=True)
            db.mine(top_k=4, min_length=2 + seed % 3, max_length=6, **rule)
        queries = [
            "SELECT run_id, episode_id, sequence, step_times, found.utility::VARCHAR FROM umepi.all_episodes listed,"
            " umepi.occurrences(listed.run_id, listed.episode_id) found ORDER BY ALL",
            "SELECT run_id, episode_id, occurrence, step, time, event, found.utility::VARCHAR FROM umepi.runs listed,"
            " umepi.occurrence_events(listed.run_id) found ORDER BY ALL",
            "SELECT episode_id, occurrence, step, time, event, utility::VARCHAR FROM umepi.occurrence_events(3)",
            'SELECT min_gap, max_gap, adjacent, "without" FROM umepi.runs ORDER BY run_id',
            'SELECT sequence, time, "position", event FROM umepi.events ORDER BY ALL',
        ]
        expected = [list(map(list, db.sql(query).rows())) for query in queries]
    assert all(expected) and max(len(times) for *_, times, _ in expected[0]) > 3
    assert old_client(tmp_path / "rules.duckdb", *queries) == expected
