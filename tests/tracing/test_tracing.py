import random

import cases
import oracle
import pytest
import shards

from umepi_db.tracing import fits
from umepi_db.tracing.occurrences import occurrences as occurrence_queries

from .snapshots import loaded, random_episodes, traced


def occurrences(tracer, episodes):
    found = {key: [] for key in episodes}
    for query in occurrence_queries(tracer, {key: tracer.events.numbered(each) for key, each in episodes.items()}):
        for key, *row in tracer.sql.connection.execute(f"FROM ({query}) ORDER BY ALL").fetchall():
            found[key].append(tuple(row))
    return found


@pytest.mark.parametrize("occurrence_utility", ["earliest", "max"])
@pytest.mark.parametrize("seed", range(12))
def test_occurrences_are_the_oracles(seed, occurrence_utility, monkeypatch):
    rng = random.Random(seed)
    rows, mtd = cases.random_rows(rng), rng.randint(0, 4)
    shards.divide_by_seed(monkeypatch, seed, rows)
    if seed % 4 == 0:
        shards.small_batches(monkeypatch, 400)
    expected = oracle.minimal_occurrences(rows, mtd, occurrence_utility)
    embeddings = oracle.embeddings(rows, mtd)
    episodes = dict(enumerate(random_episodes(rng, rows, expected, 300), 7))
    with loaded(rows) as db, traced(db, mtd, occurrence_utility) as tracer:
        found = occurrences(tracer, episodes)
    for key, episode in episodes.items():
        assert [(*row[:3], row[5]) for row in found[key]] == expected.get(episode, []), episode
        for sequence, start, end, _, _, utility, times, *_ in found[key]:
            worth_as_much = [
                fit for fit, u in embeddings[episode][sequence] if (fit[0], fit[-1], u) == (start, end, utility)
            ]
            assert tuple(times) == min(worth_as_much)


@pytest.mark.parametrize("occurrence_utility", ["earliest", "max"])
def test_rows_are_those_of_the_stored_macro(db, occurrence_utility):
    db.load("examples/sales.csv", sequence="customer", time="ordered_at", event="sku", unit_utility="price")
    run = db.mine(top_k=4, mtd="60d", min_length=3, max_length=4, occurrence_utility=occurrence_utility)
    for key in range(1, 5):
        traced, stored = run.occurrences(key), db.sql("FROM occurrences(1, ?)", [key])
        assert traced.schema == stored.schema and traced.equals(stored)


def test_no_episodes_make_no_batch(example):
    with traced(example, 2) as tracer:
        assert list(occurrence_queries(tracer, {})) == []


@pytest.mark.parametrize("seed", range(4))
def test_steps_that_lie_many_blocks_of_points_apart(seed, monkeypatch):
    """The oracle lists every episode, so its cases are all shorter than one block of 64 points."""
    rng = random.Random(seed)
    weights, mtd = [200, 100, 10, 2, 1], rng.choice([3, 70, 400])
    rows = [(f"s{rng.randrange(3)}", rng.randrange(900), rng.choices("ABCDE", weights)[0], 1) for _ in range(1500)]
    rows += [("s0", 5, event, 1) for event in "ABCDE"]
    episodes = {key: [[event] for event in rng.choices("ABCDE", k=rng.choice([2, 3, 12]))] for key in range(60)}
    shards.small_batches(monkeypatch, 5000)
    shards.divide_by_seed(monkeypatch, seed, rows)
    monkeypatch.setattr(fits, "_KEPT_ROWS", 0)
    with loaded(rows) as db, traced(db, mtd) as tracer:
        found = occurrences(tracer, episodes)
    points = oracle.time_points(rows)
    for key, steps in episodes.items():
        latest_start = {
            (sequence, times[-1]): times
            for sequence, own in sorted(points.items())
            for times in oracle.attempts(own, steps, mtd)
            if len(times) == len(steps)
        }
        assert [(row[0], row[6]) for row in found[key]] == [(at[0], times) for at, times in latest_start.items()]
