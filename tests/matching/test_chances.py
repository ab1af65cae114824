"""The chance of `next` knows the sequence's own history, and nothing after its moment."""

import random
import warnings

import cases
import numpy as np
import polars as pl
import pytest
import shards
from scipy.optimize import minimize

import umepi_db
from umepi_db import InputError
from umepi_db.matching import chances, regression
from umepi_db.runtime.workspace import workspace

MTD, NOW = 10, 200
KEY = ["sequence", "episode_id"]


def regulars(seed, customers=300, *, alike=False):
    """Each customer buys b at a rate of their own, unless they are all alike."""
    rng, rows = random.Random(seed), set()
    for customer in range(customers):
        for event, times in (("a", 12), ("b", 12 if alike else rng.choice([1, 1, 40]))):
            rows |= {(f"c{customer}", day, event, 1) for day in range(240) if rng.random() < times / 240}
    return sorted(rows)


def times_of(rows, sequence, event):
    return [time for key, time, name, _ in rows if (key, name) == (sequence, event)]


def completes(rows, row, now, until):
    return any(now < time <= min(until, row["deadline"]) for time in times_of(rows, row["sequence"], "b"))


@pytest.fixture(scope="module")
def shop():
    with umepi_db.connect() as db:
        cases.load(db, rows := regulars(1))
        yield rows, db.match("a -> b", mtd=MTD)


@pytest.mark.parametrize("within", [None, 3])
def test_the_history_improves_the_chance_and_the_total_stays_right(shop, within):
    rows, run = shop
    listed = [
        (row["chance"], row["base_chance"], completes(rows, row, now, now + (within or MTD)))
        for now in (NOW - 20, NOW, NOW + 20)
        for row in run.next(as_of=now, within=within).iter_rows(named=True)
    ]
    own, base = (sum((row[at] - row[2]) ** 2 for row in listed) for at in (0, 1))
    happened = sum(row[2] for row in listed)
    assert own < 0.85 * base
    assert abs(sum(row[0] for row in listed) - happened) < 3 * happened**0.5


def test_a_shorter_time_never_has_the_greater_chance(shop):
    whole, soon, late = (shop[1].next(as_of=NOW, within=within).sort(KEY) for within in (None, 3, MTD))
    is_due = whole["deadline"] <= NOW + 3
    assert late.equals(whole) and is_due.any()
    assert soon.filter(is_due).equals(whole.filter(is_due))
    assert (soon.filter(~is_due)["chance"] < whole.filter(~is_due)["chance"]).all()


def test_the_facts_and_the_base_chance_within_a_time(shop):
    rows, run = shop
    waits = []
    for sequence, start, event, _ in rows:
        if event == "a" and start + MTD <= NOW:
            waits.append(min([time - start for time in times_of(rows, sequence, "b") if time > start] + [99]))
    taken = sorted(wait for wait in waits if wait <= MTD)
    for row in run.next(as_of=NOW, within=3).iter_rows(named=True):
        before, age = [time for time in times_of(rows, row["sequence"], "b") if time <= NOW], NOW - row["start_time"]
        lately = sum(time > NOW - 12 * MTD for time in before)
        assert (row["times_before"], row["times_lately"], row["last_time"]) == (
            len(before),
            lately,
            max(before, default=None),
        )
        assert row["due_time"] == row["start_time"] + taken[(len(taken) - 1) // 2]
        imagined = 2 * (len(taken) + 0.5) / (len(waits) + 1) * min(3, MTD - age) / MTD
        soon = sum(age < wait <= age + 3 for wait in taken)
        assert row["base_chance"] == pytest.approx(
            (soon + imagined) / (sum(wait > age for wait in waits) + 2), abs=1e-6
        )


@pytest.mark.parametrize(("seed", "rule"), [(1, {}), (2, {"min_gap": 2, "max_gap": 6}), (3, {"without": "a"})])
def test_neither_later_events_nor_shards_nor_other_episodes_change_a_row(db, monkeypatch, seed, rule):
    rows = regulars(seed, 120)
    cases.load(db, [row for row in rows if row[1] <= NOW], dataset="past")
    expected = db.match(["a -> b", "b -> a -> b"], mtd=MTD, **rule).next(as_of=NOW, within=4, threads=1)
    assert (expected["chance"] != expected["base_chance"]).any()
    cases.load(db, [*rows, ("a new one", NOW + 1, "a new event", 5)])
    run = db.match(["a -> b", "b -> a -> b", "b -> b"], mtd=MTD, dataset="default", **rule)
    shards.divide_by_seed(monkeypatch, 2, rows)
    shards.small_batches(monkeypatch, 300)
    assert run.next(as_of=NOW, within=4).filter(pl.col("episode_id") < 3).equals(expected)


@pytest.mark.parametrize(
    "rows", [regulars(1, 6), regulars(1, alike=True), regulars(2, alike=True)], ids=["thin", "alike", "again"]
)
def test_thin_data_and_a_history_that_says_nothing_give_the_base_chance(db, rows):
    cases.load(db, rows)
    found = db.match("a -> b", mtd=MTD).next(as_of=NOW)
    assert len(found) and found["chance"].equals(found["base_chance"])


@pytest.mark.parametrize("shift", [0, -5], ids=["near", "far from the prior"])
def test_the_regression_finds_the_optimum_that_scipy_does(shift):
    rng = np.random.default_rng(1)
    inputs, prior = np.round(rng.normal(size=(2000, regression.INPUTS)) * 64) / 64, rng.normal(size=2000)
    happened = rng.random(2000) < 1 / (1 + np.exp(-prior - inputs[:, 2] + 2 * inputs[:, 5]))
    prior, inputs[:, 1] = prior + shift, 1

    def loss(weights):
        odds = prior + inputs @ weights
        return np.sum(np.logaddexp(0, odds) - happened * odds) + weights @ weights

    expected = 1 / (1 + np.exp(-prior - inputs @ minimize(loss, np.zeros(regression.INPUTS)).x))
    rows = pl.DataFrame(inputs, schema=[f"x{at}" for at in range(regression.INPUTS)]).with_columns(
        episode=1, step=1, sequence=np.arange(2000), prior=prior, happened=happened
    )
    with workspace() as work:
        both = pl.concat([rows.with_columns(is_now=is_now) for is_now in (False, True)])
        work.connection.from_arrow(both).create("examples")
        regression.forecast(work, "found", lambda: None)
        found = [chance for (chance,) in work.execute("test", "SELECT chance FROM found ORDER BY sequence")]
    assert found == pytest.approx(expected, abs=0.005)


@pytest.mark.parametrize("within", [None, 3])
def test_a_backtest_counts_what_happened_to_the_lists_of_its_dates(shop, within):
    rows, run = shop
    with warnings.catch_warnings(record=True) as heard:
        warnings.simplefilter("always")
        scores = run.next(backtest=True, within=within)
    assert bool(heard) == (scores["by_count"].sum() > scores["by_chance"].sum())
    assert len(scores) == 5 and scores["as_of_time"].max() == 239 - (within or MTD)
    for score in scores.tail(2).iter_rows(named=True):
        now = score["as_of_time"]
        listed = run.next(as_of=now, within=within)
        done = [completes(rows, row, now, now + (within or MTD)) for row in listed.iter_rows(named=True)]
        assert (score["attempts"], score["completed"], score["top_tenth"]) == (
            len(listed),
            sum(done),
            -(-len(done) // 10),
        )
        assert score["forecast"] == pytest.approx(listed["chance"].sum())
        for column, ranking in (("by_chance", "chance"), ("by_count", "times_lately")):
            ranked = listed.with_columns(done=pl.Series(done)).with_columns(pl.mean("done").over(ranking))
            assert score[column] == pytest.approx(ranked.top_k(score["top_tenth"], by=ranking)["done"].sum(), abs=1e-5)


def test_a_backtest_says_when_the_simple_count_wins(shop, monkeypatch):
    monkeypatch.setattr(chances, "_FEWEST_ROWS", 10**6)  # so the chance cannot tell the regulars from the others
    with pytest.warns(match="The simple count ranked better"):
        shop[1].next(backtest=True)


def test_the_command_says_that_the_episodes_saw_all_the_data(cli):
    pl.DataFrame([row[:3] for row in regulars(1, 12)], schema=["sequence", "time", "event"], orient="row").write_csv(
        "r.csv"
    )
    cli("load", "r.csv")
    cli("match", "a -> b", "--mtd", MTD)
    said = cli("next", "--backtest", "--to", "out.sqlite", "--format", "table").stderr
    assert "chosen on all of its data" in said and "umepi_backtest" in said
    assert "The chances are for the next 3 time steps" in cli("next", "--within", 3).stderr


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"within": 0}, "above 0"),
        ({"within": "3d"}, "within"),
        ({"within": 3, "lapsed": True}, "are over"),
        ({"backtest": True, "lapsed": True}, "are over"),
        ({"backtest": True, "as_of": 5}, "needs more data"),
    ],
)
def test_mistakes(shop, options, message):
    with pytest.raises(InputError, match=message):
        shop[1].next(**options)
