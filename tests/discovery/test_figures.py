"""The choice is a heuristic, but what is stored of it is exact and always the same."""

import json
import random
from decimal import Decimal

import cases
import polars as pl
import pytest
import shards
from facts import assert_mentions

import umepi_db
from umepi_db.tracing import room_counts

from .planted import MTD, noise, plant, steps_of

CHAIN = (("e20",), ("e21",), ("e22", "e23"))
FORK = (("e20",), ("e40",))


def sales(seed):
    rng = random.Random(seed)
    rows = noise(rng) + plant(rng, CHAIN, 90, utility=Decimal("12.25")) + plant(rng, FORK, 150)
    return rows + plant(rng, (("e50", "e51"),), 60)


@pytest.mark.parametrize("occurrence_utility", ["earliest", "max"])
def test_stored_figures_agree_with_explain_and_mine(db, occurrence_utility):
    cases.load(db, sales(1))
    run = db.discover(mtd=MTD, occurrence_utility=occurrence_utility, exclude=["e0", "e1"])
    assert {CHAIN, FORK} <= set(steps_of(run))
    contributions = []
    for episode in run.episodes().iter_rows(named=True):
        explained = db.explain(episode["episode"])
        for figure in ("steps", "utility", "support", "sequences", "lift"):
            assert episode[figure] == getattr(explained, figure)
        assert float(episode["excess_utility"]) == pytest.approx(float(explained.utility) * (1 - 1 / explained.lift))
        assert run.occurrences(episode["episode_id"]).equals(explained.occurrences)
        contributions.append(explained.contributions.select("sequence", "time", "event", "utility"))
    assert run.covered_utility == pl.concat(contributions).unique()["utility"].sum() == db.run().covered_utility
    assert_mentions(str(run), f"{float(100 * run.covered_utility / run.total_utility):.4g}% of all", "counted once")
    rules = run.rules().select("antecedent", "antecedent_support").rows()
    assert len(rules) >= 3
    assert rules == [(antecedent, db.explain(antecedent).support) for antecedent, _ in rules]


def test_the_list_depends_on_neither_row_order_nor_threads_nor_shards_nor_batches(monkeypatch):
    def listed(rows, threads):
        with umepi_db.connect() as db:
            cases.load(db, rows)
            return db.discover(mtd=MTD, threads=threads).episodes()

    first = listed(sales(2), 1)
    shards.small_batches(monkeypatch, 3000)
    shards.small_shards(monkeypatch, 3000)
    monkeypatch.setattr(room_counts, "_BATCH_EXTENSIONS", 1)
    assert len(first) == 3
    assert first.equals(listed(sales(2)[::-1], 4))


def test_lift_does_not_depend_on_how_an_occurrence_is_valued(db):
    """Under `max` the middle steps move, and the rooms beside them must stay where the earliest fits put them."""
    rng, chain = random.Random(4), (("a",), ("b",), ("c",), ("d",))
    rows = [
        (f"s{key}", time, event, rng.randint(1, 9) * 100)
        for key in range(200)
        for time, event in enumerate(
            ["a", "b", f"x{rng.randrange(9)}", "b", "c", f"x{rng.randrange(9)}", "c", "d"], 200
        )
    ]
    cases.load(db, noise(rng) + rows)
    earliest, best = (db.match([chain], mtd=MTD, occurrence_utility=way).episodes() for way in ("earliest", "max"))
    assert best["utility"].item() > earliest["utility"].item()
    assert best["lift"].item() == earliest["lift"].item()


def test_gains_come_before_losses_and_a_net_loss_has_no_shares(db):
    rng = random.Random(3)
    worth = {(("a",), ("b",)): 2, (("c",), ("d",)): 0, (("e",), ("f",)): -9000, (("g",), ("h",)): -5}
    rows = noise(rng) + [row for episode, each in worth.items() for row in plant(rng, episode, 40, utility=each)]
    cases.load(db, rows, losses="keep")
    run = db.discover(mtd=MTD)
    assert steps_of(run) == list(worth)
    assert run.episodes()["utility"].to_list() == [db.explain(episode).utility for episode in worth]
    assert run.episodes()["excess_utility"].sign().to_list() == [1, 0, -1, -1]
    assert run.covered_utility < 0
    assert "%" not in str(run)


def test_amounts_beyond_64_bits_stay_exact(db):
    rng, each = random.Random(1), Decimal("999999999999.000001")
    cases.load(db, noise(rng) + plant(rng, (("a",), ("b",)), 40, utility=each))
    run = db.discover(mtd=MTD)
    assert run.episodes()["utility"].to_list() == [db.explain("a -> b").utility] == [run.covered_utility]


def test_the_command(cli, tmp_path):
    lines = ["sequence,time,event,utility", *(",".join(map(str, row)) for row in sales(2))]
    (tmp_path / "sales.csv").write_text("\n".join(lines))
    cli("load", "sales.csv")
    done = cli("discover", "--mtd", MTD, "--format", "jsonl")
    episodes = [json.loads(line) for line in done.stdout.splitlines()]
    assert [episode["episode_id"] for episode in episodes] == [1, 2, 3]
    assert all(episode["lift"] >= 1.5 and episode["sequences"] and episode["excess_utility"] for episode in episodes)
    assert "3 episodes beat chance" in done.stderr
    assert "nothing beats chance" in cli("discover", "--mtd", MTD, "--min-lift", 1000).stderr
    cli("discover", "--mtd", MTD, "--max-episodes", 2, code=3)
