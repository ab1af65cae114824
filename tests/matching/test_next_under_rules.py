"""Attempts under rules for steps, against the oracle."""

import random
from datetime import datetime, timedelta

import cases
import oracle
import polars as pl
import pytest
import shards
from tracing.snapshots import random_episodes

KEY = ["sequence", "episode_id", "steps_done", "start_time"]
NOON = datetime(2024, 1, 10, 12)


def deadline_of(points, times, moment, mtd, **rules):
    """The last time after the moment at which one more step could come, or None."""
    future = (
        (time, 0) if isinstance(times[0], tuple) else time
        for time in range(moment + 1, oracle.clock(times[0]) + mtd + 1)
    )
    return max(
        (oracle.clock(time) for time in future if oracle.may_follow(points, times[-1], time, **rules)), default=None
    )


def brute_force(rows, episodes, moment, mtd, **rules):
    """The open rows with their deadlines, the lapsed rows, and the `attempts` and `completed` of each rule."""
    waiting, lapsed, rates = [], [], []
    for number, steps in enumerate(episodes, 1):
        settled, longest = [], min(mtd, (len(steps) - 1) * rules.get("max_gap", mtd))
        for key, points in oracle.time_points(row for row in rows if oracle.clock(row[1]) <= moment).items():
            live, last = [], None
            for start in sorted(points):
                if not (ways := oracle.ways_of_attempt(points, start, steps, mtd, **rules)):
                    continue
                done = max(map(len, ways))
                settled += [done] * (oracle.clock(start) + longest <= moment)
                deadlines = [(len(times), start, deadline_of(points, times, moment, mtd, **rules)) for times in ways]
                own = [each for each in deadlines if each[2] is not None and done < len(steps)]
                live, last = live + own, None if own or done == len(steps) else (key, number, done, oracle.clock(start))
            if live:
                done, start, deadline = max(live)
                waiting.append((key, number, done, oracle.clock(start), deadline))
            lapsed += [last] if last else []
        rates += [(sum(done >= split for done in settled), settled.count(len(steps))) for split in range(1, len(steps))]
    return sorted(waiting), sorted(lapsed), rates


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("seed", range(14))
def test_attempts_are_the_oracles(db, seed, monkeypatch):
    rng = random.Random(seed)
    rows, mtd = cases.random_rows(rng), rng.randint(2, 5)
    rows, mtd = (cases.with_ties(rng, rows), 2) if seed % 3 == 2 else (rows, mtd)
    rules = cases.random_step_rules(rng, rows, mtd)
    episodes = random_episodes(rng, rows, oracle.minimal_occurrences(rows, 2, **rules), 20)
    cases.load(db, rows)
    shards.divide_by_seed(monkeypatch, seed // 2, rows)
    run = db.match(episodes, mtd=mtd, **rules)
    rates = brute_force(rows, episodes, max(oracle.clock(row[1]) for row in rows), mtd, **rules)[2]
    assert run.rules().sort("episode_id", "split").select("attempts", "completed").rows() == rates
    moment = oracle.clock(rng.choice(rows)[1]) + rng.choice([0, 0, 1])
    waiting, lapsed, _ = brute_force(rows, episodes, moment, mtd, **rules)
    found = run.next(as_of=moment)
    assert sorted(found.select(*KEY, "deadline").rows()) == waiting
    assert found["chance"].is_between(0, 1).all()
    assert sorted(run.next(as_of=moment, lapsed=True).select(KEY).rows()) == lapsed


def test_an_attempt_falls_back_to_an_earlier_step_with_timestamps_and_an_append(db):
    def append(*events):
        rows = [(NOON + timedelta(hours=hours), event) for hours, event in events]
        db.load(pl.DataFrame(rows, schema=["time", "event"], orient="row"), append=True)

    def state(hours):
        found = db.next(as_of=NOON + timedelta(hours=hours), dataset="default")
        return found.select("steps_done", "deadline_timestamp").rows()

    append((0, "A"), (2, "B"), (40, "C"))
    run = db.match("A -> B -> C", mtd="1d", min_gap="90min", max_gap="6h")
    assert db.match(**run.parameters).parameters == run.parameters
    assert state(5) == [(2, NOON + timedelta(hours=8))]
    append((5.5, "B"))
    assert (state(9), state(11.5)) == ([(2, NOON + timedelta(hours=11.5))], [])
    append((60, "A"), (82, "B"))
    db.match("A -> B -> C", mtd="1d", min_gap="3h")
    assert state(83) == [(1, NOON + timedelta(hours=84))]
