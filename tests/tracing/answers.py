"""What every command that traces says about one dataset, so that two ways of dividing the work can be compared."""

import random

import polars as pl
from discovery.planted import MTD, noise, plant

CHAIN, PAIR = (("a",), ("b",), ("c", "d")), (("e",), ("f",))


def shop():
    """Short sequences and one that is long enough to be cut, and two groups of them."""
    rng = random.Random(7)
    rows = noise(rng, sequences=200, events=12, visits=4, basket=2) + plant(rng, CHAIN, 100, sequences=200)
    rows += plant(rng, PAIR, 120, sequences=100)
    long = noise(rng, sequences=1, events=12, visits=2200, days=6000, basket=2)
    rows += [("long", *row[1:]) for row in long + plant(rng, CHAIN, 200, sequences=1, days=6000)]
    keys = sorted({row[0] for row in rows} - {"long"})
    return rows, pl.DataFrame({"sequence": keys, "group": ["low" if int(key[1:]) < 100 else "high" for key in keys]})


def shared_answers(db, groups, **how):
    """Those of the commands that a cluster can share."""
    found = db.discover(mtd=MTD, max_length=4, occurrence_utility="max", **how)
    runs = {
        "discover": found,
        "match": db.match(run=found.run_id, **how),
        "ordered": db.discover(mtd=MTD, ordered=True, max_length=3, top_k=2, **how),
        "compare": db.compare(mtd=MTD, groups=groups, max_length=2, **how),
    }
    answers = {name: run.episodes().drop("run_id").to_dicts() for name, run in runs.items()}
    answers["covered"] = found.covered_utility
    answers["next"] = found.next(as_of=100, **how).to_dicts()
    answers["lapsed"] = found.next(lapsed=True, **how).to_dicts()
    assert all(answers.values())
    return answers
