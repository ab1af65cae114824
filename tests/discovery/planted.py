"""Seeded noise with episodes planted in it, as rows of (sequence, time, event, utility)."""

import itertools
import random

MTD = 7


def noise(rng: random.Random, *, sequences=300, events=80, visits=10, days=120, basket=4, skew=1.0):
    """Sequences differ in how often they come and in how much they take, and events in popularity and price."""
    names = [f"e{number}" for number in range(events)]
    popularity = list(itertools.accumulate((rank + 5) ** -skew for rank in range(events)))
    prices = {name: rng.randint(1, 30) for name in names}
    rows = []
    for sequence in range(sequences):
        largest = rng.randint(1, basket)
        for day in rng.sample(range(days), visits if sequences == 1 else rng.randint(1, 2 * visits)):
            bought = rng.choices(names, cum_weights=popularity, k=rng.randint(1, largest))
            rows += [(f"s{sequence}", day, name, prices[name]) for name in bought]
    return rows


def plant(rng: random.Random, episode, times, *, utility=10, sequences=300, days=120, missed=0.05):
    rows = []
    for _ in range(times):
        sequence, start = f"s{rng.randrange(sequences)}", rng.randrange(days)
        for day, step in zip(sorted(rng.sample(range(start, start + MTD + 1), len(episode))), episode, strict=True):
            rows += [(sequence, day, name, utility) for name in step if rng.random() >= missed]
    return rows


def steps_of(run):
    return [tuple(map(tuple, steps)) for steps in run.episodes()["steps"].to_list()]
