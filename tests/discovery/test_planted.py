"""It finds what was planted, and invents nothing."""

import random

import cases
import pytest
from facts import assert_mentions

from .planted import MTD, noise, plant, steps_of

PLANTS = [
    (("e20",), ("e21",)),
    (("e30", "e31"),),
    (("e40",), ("e41", "e42"), ("e43",)),
    (("e50",), ("e51",), ("e52",), ("e53",), ("e54",)),
]
ONE_SEQUENCE = {"sequences": 1, "days": 30_000}


@pytest.mark.parametrize("seed", range(3))
def test_sales(db, seed):
    rng = random.Random(seed)
    cases.load(db, noise(rng) + [row for episode in PLANTS for row in plant(rng, episode, 80)])
    assert sorted(steps_of(db.discover(mtd=MTD))) == PLANTS


def test_one_long_sequence_of_plain_counts(db):
    rng = random.Random(1)
    rows = noise(rng, visits=6000, **ONE_SEQUENCE)
    rows += [row for episode in PLANTS for row in plant(rng, episode, 80, **ONE_SEQUENCE)]
    cases.load(db, [(*row[:3], 1) for row in rows])
    assert sorted(steps_of(db.discover(mtd=MTD))) == PLANTS


def test_more_event_types_than_fit_a_key_of_32_bits(db):
    rng = random.Random(1)
    rows = [(f"s{rng.randrange(9000)}", rng.randrange(300), f"e{number % 60_000}", 1) for number in range(180_000)]
    cases.load(db, rows + plant(rng, (("e59998",), ("e9999",)), 12))
    assert steps_of(db.discover(mtd=MTD)) == [(("e59998",), ("e9999",))]


@pytest.mark.parametrize(
    "kind",
    [
        {},
        {"visits": 6000, **ONE_SEQUENCE},
        {"events": 10, "visits": 30, "basket": 1},
        # Lift alone is far above 1.5 here, because a basket holds no event twice.
        {"events": 8, "visits": 30, "basket": 16, "skew": 0},
    ],
)
def test_nothing_beats_chance_in_noise(db, kind):
    cases.load(db, noise(random.Random(4), **kind))
    run = db.discover(mtd=MTD)
    assert (run.status, run.episode_count, run.covered_utility) == ("complete", 0, 0)
    assert_mentions(str(run), "nothing beats chance", "MTD 7")


def test_a_pick_does_not_hide_what_sometimes_follows_it(db):
    rng, usual = random.Random(1), (("cart",), ("pay",), ("error",))
    cases.load(db, noise(rng) + plant(rng, usual, 120, missed=0) + plant(rng, (*usual, ("chat",)), 60, missed=0))
    first, second = steps_of(db.discover(mtd=MTD))
    assert (first, second[-1]) == (usual, ("chat",))


def test_parts_of_a_pick_stay_out_however_often_an_event_is_missed(db):
    rng = random.Random(1)
    cases.load(db, noise(rng) + plant(rng, PLANTS[-1], 200, missed=0.2))
    assert steps_of(db.discover(mtd=MTD)) == [PLANTS[-1]]


def test_one_wholesaler_is_no_evidence(db):
    habit = [("s1", day, name, 500) for day in range(100) for name in ("x", "y")]
    cases.load(db, noise(random.Random(1)) + habit)
    assert db.discover(mtd=MTD).episode_count == 0


def test_an_order_among_few_event_types_is_found_at_the_lift_that_is_advised(db):
    rng, order = random.Random(1), (("e1",), ("e2",), ("e3",))
    rows = noise(rng, events=10, visits=15, basket=1, skew=0) + plant(rng, order, 400)
    cases.load(db, rows)
    run = db.discover(mtd=100, max_length=3, min_lift=2)
    assert run.episode_count == 0
    advised = run.warnings[0].split("min_lift=")[1].split("`")[0]
    assert steps_of(db.discover(mtd=100, max_length=3, min_lift=advised)) == [order]
