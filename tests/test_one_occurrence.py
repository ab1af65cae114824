"""The miner, the tracer and the stored macro each find occurrences in their own way. All must agree with the oracle."""

import dataclasses
import os
import random

import cases
import duckdb
import oracle
import pytest
import shards

from umepi_db.core.occurrence_rule import OccurrenceRule

# How to draw each part of the rule. The oracle and `mine` both take these as keywords.
DRAWS = {
    "mtd": lambda rng: rng.randint(0, 4),
    "occurrence_utility": lambda rng: rng.choice(["earliest", "max"]),
}
MACRO = """
SELECT episode_id, found.* FROM all_episodes listed, occurrences(listed.run_id, listed.episode_id) found
WHERE run_id = 1 ORDER BY episode_id, sequence, start_time
"""


def test_every_part_of_the_rule_is_drawn():
    assert DRAWS.keys() == {field.name for field in dataclasses.fields(OccurrenceRule)}


@pytest.mark.parametrize("seed", range(int(os.environ.get("UMEPI_TEST_EXAMPLES", "12"))))
def test_the_miner_the_tracer_and_the_macro_agree_with_the_oracle(db, tmp_path, seed, monkeypatch):
    rng = random.Random(seed)
    rows, rule = cases.random_rows(rng), {name: draw(rng) for name, draw in DRAWS.items()}
    rows = cases.with_losses(rng, rows) if rng.random() < 0.3 else rows
    cases.load(db, rows[::2], losses="keep")
    if rows[1::2]:
        cases.load(db, [*rows[1::2], (*rows[0][:3], 0)], losses="keep", append=True)
    shards.divide_by_seed(monkeypatch, seed, rows)
    mined = db.mine(top_k=60, max_length=5, **rule)
    matched = db.match(run=1)
    # The run must not see what is loaded after it.
    cases.load(db, [(sequence, time + 1, event, 3) for sequence, time, event, _ in rows], append=True)

    expected = oracle.mine(rows, top_k=60, max_length=5, **rule)
    assert cases.answer(mined) == cases.answer(matched) == expected

    db.export(run=1, to=tmp_path / "traced.duckdb", occurrences=True)
    with duckdb.connect(tmp_path / "traced.duckdb") as exported:
        traced = exported.sql("SELECT * EXCLUDE (run_id) FROM umepi_occurrences").pl()
    assert traced.equals(db.sql(MACRO))
    minimal = oracle.minimal_occurrences(rows, **rule)
    assert traced.select("episode_id", "sequence", "start_time", "end_time", "utility").rows() == [
        (number, *occurrence) for number, (episode, *_) in enumerate(expected, 1) for occurrence in minimal[episode]
    ]
