"""Very common episodes are followed in samples, and what is stored of them is exact all the same."""

import random

import cases

from umepi_db.discovery import growth
from umepi_db.tracing.tracer import Tracer

from .planted import MTD, noise, plant, steps_of

COMMON = (("e5",), ("e6", "e7"), ("e8",))
RARE = (("e9",), ("rare",))


def test_common_and_rare_episodes_are_found_with_exact_figures(db, monkeypatch):
    rng, many = random.Random(1), {"sequences": 3000}
    cases.load(
        db, noise(rng, events=20, visits=3, **many) + plant(rng, COMMON, 4000, **many) + plant(rng, RARE, 60, **many)
    )
    shares, of_stretches = [], Tracer.of_stretches
    monkeypatch.setattr(
        Tracer,
        "of_stretches",
        lambda self, stretches, share: (shares.append(share), of_stretches(self, stretches, share))[1],
    )
    sampled = db.discover(mtd=MTD, min_lift=3)
    assert min(shares) < 0.1
    assert (steps_of(sampled)[0], RARE in steps_of(sampled)) == (COMMON, True)
    shares.clear()
    monkeypatch.setattr(growth, "_SAMPLED_OCCURRENCES", 10**9)
    assert sampled.episodes().drop("run_id").equals(db.discover(mtd=MTD, min_lift=3).episodes().drop("run_id"))
    assert shares == []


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
