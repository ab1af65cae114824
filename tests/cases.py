"""Random small datasets and options, and the engine's answer in the oracle's terms."""

import random
from decimal import Decimal

import oracle
import polars as pl


def random_rows(rng: random.Random):
    """Few events and few values, so that repeats, overlapping occurrences and ties are the rule."""
    events = "ABCDE"[: rng.randint(1, 5)]
    values = rng.choice([[1], [0, 1], [0, 1, 2, 3], [1, 2, 5, 40], [0, Decimal("0.1"), Decimal("0.25"), 7]])
    widest = rng.choice([1, 2, 2, 3])
    rows = []
    for sequence in "xyz"[: rng.choice([1, 1, 2, 3])]:
        time = rng.randint(-3, 3)
        for _ in range(rng.randint(1, 12)):
            rows += [(sequence, time, rng.choice(events), rng.choice(values)) for _ in range(rng.randint(1, widest))]
            time += rng.choice([1, 1, 1, 1, 2, 6])
    rng.shuffle(rows)
    return rows


def repeated_baskets(rng: random.Random):
    """Near copies of one run of baskets, so that many events are common to all occurrences of an episode."""
    usual = [rng.sample("ABCDEF", rng.randint(1, 3)) for _ in range(rng.randint(1, 4))]
    return [
        (sequence, start + time, event, rng.choice([0, 1, 2, 5]))
        for sequence, start in rng.sample([("x", 0), ("x", 4), ("y", 0), ("z", 1)], rng.randint(1, 4))
        for time, basket in enumerate(usual)
        for event in (basket if rng.random() < 0.7 else [*basket[1:], rng.choice("ABCDEF")])
    ]


def with_ties(rng: random.Random, rows):
    """Fewer times, each with up to three positions."""
    return [(sequence, (time // 2, time % 2 * rng.choice([1, 1, 1, 10])), *rest) for sequence, time, *rest in rows]


def random_step_rules(rng: random.Random, rows, mtd):
    """At least one of them, and none that is refused. The MTD must be above 0."""
    least, events = rng.randint(1, min(mtd, 2)), sorted({row[2] for row in rows})
    names = rng.sample(["min_gap", "max_gap", "max_gap", "adjacent", "without", "without"], rng.choice([1, 1, 2, 3]))
    may_be_zero = isinstance(rows[0][1], tuple) and "min_gap" not in names
    choices = {
        "min_gap": least,
        "max_gap": rng.randint(0 if may_be_zero else least, min(mtd, least + 1)),
        "adjacent": True,
        "without": rng.sample(events, min(len(events), rng.choice([1, 1, 2]))),
    }
    return {name: choices[name] for name in names}


def with_losses(rng: random.Random, rows):
    share = rng.choice([0.1, 0.3, 0.6, 1])
    return [(*row[:3], -row[3] - rng.randint(0, 1) if rng.random() < share else row[3]) for row in rows]


def random_filters(rng: random.Random, rows):
    events = sorted({row[2] for row in rows})
    excluded = rng.choice(events)
    allowed = [event for event in events if event != excluded]
    choices = {
        "min_length": rng.randint(2, 3),
        "max_length": rng.randint(3, 5) if rng.random() < 0.7 else rng.randint(1, 2),
        "min_support": rng.randint(2, 3),
        "min_sequences": rng.choice([2, 2, 3]),
        "no_repeat": True,
        "closed": True,
        "exclude": [excluded],
        "shape": rng.choice(["serial", "serial", "simultaneous"]),
    }
    if allowed:
        choices["contains"] = rng.sample(allowed, rng.randint(1, min(2, len(allowed))))
        choices["starts_with"] = rng.choice(allowed)
        choices["ends_with"] = rng.choice(allowed)
    filters = {name: choices[name] for name in rng.sample(sorted(choices), rng.randint(1, 4))}
    if filters.get("min_length", 1) > filters.get("max_length", 9):
        del filters["min_length"]
    return filters


def threshold_on_an_episode(rng: random.Random, rows, options):
    """Exactly the utility of some episode, more often one near the top."""
    utilities = [utility for _, utility, _ in oracle.mine(rows, **options)] or [1]
    return utilities[int(len(utilities) * rng.random() ** 3)]


def load(db, rows, **options):
    frame = pl.DataFrame(
        [(sequence, oracle.clock(time), event, str(utility)) for sequence, time, event, utility in rows],
        schema=["sequence", "time", "event", "utility"],
        orient="row",
    )
    if rows and isinstance(rows[0][1], tuple):
        frame, options = (
            frame.with_columns(place=pl.Series([row[1][1] for row in rows])),
            options | {"order_by": "place"},
        )
    # DuckDB would not split so few rows, and its idle threads only cost time.
    return db.load(frame, **({"threads": 1} if len(rows) < 1000 else {}) | options)


def answer(run):
    return [
        (tuple(map(tuple, steps)), utility, support)
        for steps, utility, support in run.episodes().select("steps", "utility", "support").rows()
    ]
