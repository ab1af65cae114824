"""How often the rest of an episode follows its first steps."""

import random

import cases
import oracle
import pytest
import shards
from facts import assert_mentions
from tracing.snapshots import random_episodes

COLUMNS = ("attempts", "completed", "completion_rate")


@pytest.mark.parametrize("seed", range(6))
def test_attempts_are_the_oracles(db, monkeypatch, seed):
    rng = random.Random(seed)
    rows, mtd = cases.random_rows(rng), rng.randint(1, 4)
    shards.divide_by_seed(monkeypatch, seed, rows)
    episodes, last = random_episodes(rng, rows, oracle.minimal_occurrences(rows, mtd), 30), max(row[1] for row in rows)
    cases.load(db, rows)
    expected = []
    for steps in episodes:
        attempts = (
            each for points in oracle.time_points(rows).values() for each in oracle.attempts(points, steps, mtd)
        )
        done = [len(times) for times in attempts if times[0] + mtd <= last]
        for reached in (sum(count >= split for count in done) for split in range(1, len(steps))):
            expected.append((reached, done.count(len(steps)), done.count(len(steps)) / reached if reached else None))
    assert db.match(episodes, mtd=mtd).rules().sort("episode_id", "split").select(COLUMNS).rows() == expected


def test_open_trials_are_no_failures_and_mine_says_how_to_get_the_rate(cli, tmp_path):
    trials = [f"{user},{day},trial" for user, day in enumerate([1, 2, 40, 41, 42, 43])]
    (tmp_path / "app.csv").write_text("\n".join(["sequence,time,event", *trials, "0,5,paid"]))
    cli("load", "app.csv")
    cli("mine", "--mtd", 30, "--top-k", 1, "--min-length", 2)
    mined = cli("rules")
    assert "completion_rate" not in mined.stdout
    assert_mentions(mined.stderr, "did not count attempts", "match --run 1")
    assert cli("sql", "select count(attempts) + count(completed) from rules").stdout.split()[-1] == "0"
    cli("match", "--run", 1)
    assert cli("rules").stdout.splitlines()[-1].split()[:5] == ["1", "50%", "1", "2", "16.67%"]
