"""Very common episodes are followed in samples, and what is stored of them is exact all the same."""

import random

import cases
import pytest

from umepi_db.tracing import samples
from umepi_db.tracing.tracer import Tracer

from .planted import MTD, noise, plant, steps_of

COMMON = (("e5",), ("e6", "e7"), ("e8",))
RARE = (("e9",), ("rare",))


def test_common_and_rare_episodes_are_found_with_exact_figures(db, monkeypatch):
    rng, many = random.Random(1), {"sequences": 3000}
    cases.load(
        db, noise(rng, events=20, visits=3, **many) + plant(rng, COMMON, 4000, **many) + plant(rng, RARE, 60, **many)
    )
    parts, sample = [], Tracer.sample
    monkeypatch.setattr(Tracer, "sample", lambda self, own: (parts.append(own), sample(self, own))[1])
    sampled = db.discover(mtd=MTD, min_lift=3)
    assert max(parts) > 10
    assert (steps_of(sampled)[0], RARE in steps_of(sampled)) == (COMMON, True)
    parts.clear()
    monkeypatch.setattr(samples, "_FEWEST_LOTS", 10**9)
    assert sampled.episodes().drop("run_id").equals(db.discover(mtd=MTD, min_lift=3).episodes().drop("run_id"))
    assert parts == []


@pytest.mark.parametrize("episode", [(("rare",), ("e0",)), (("e0",), ("rare",)), (("e0", "rare"),)])
def test_a_rare_event_is_found_on_any_side_of_one_that_is_only_followed_in_a_sample(db, episode):
    rng = random.Random(3)
    rows = noise(rng, sequences=3000, events=10, visits=2, basket=1) + plant(rng, episode, 40, sequences=3000)
    cases.load(db, rows)
    assert steps_of(db.discover(mtd=MTD, max_length=2)) == [episode]


def test_a_long_episode_of_cheap_events_is_grown_although_better_pairs_would_fill_the_list(db):
    rng, chain = random.Random(6), tuple((name,) for name in "uvwxyz")
    rows = noise(rng) + plant(rng, chain, 60, utility=10, missed=0)
    rows += [row for pair in ("ab", "cd") for row in plant(rng, tuple(zip(pair)), 60, utility=25, missed=0)]
    cases.load(db, rows)
    assert steps_of(db.discover(mtd=MTD, top_k=2))[0] == chain


def test_a_sample_does_not_make_its_sequences_look_few(db):
    """The sample and the rough count of sequences both go by their numbers, and must not go by them in the same way."""
    rng, pair = random.Random(5), (("a",), ("b",))
    cases.load(db, noise(rng, sequences=2000, events=10, visits=1) + plant(rng, pair, 8000, sequences=2000, days=2000))
    assert steps_of(db.discover(mtd=MTD, max_length=2, min_sequences=1500)) == [pair]


def test_what_a_few_sequences_repeat_is_not_left_to_a_sample(db):
    rng, habit = random.Random(2), (("x",), ("y",))
    rows = noise(rng, sequences=5000, events=10, visits=2)
    rows += [
        (f"s{key}", 20 * time + at, event, 9)
        for key in range(12)
        for time in range(250)
        for at, event in enumerate("xy")
    ]
    cases.load(db, rows)
    assert habit in steps_of(db.discover(mtd=MTD))
