"""Seeded rows of (sequence, time, event), for which the right answer of a search is known. The tests use them too."""

import itertools
import random
from collections.abc import Callable

Rows = list[tuple[int, int, str]]

DAYS, MTD = 365, 14
_NAMES = [f"e{number}" for number in range(12)]
_POPULARITY = [1 / (rank + 3) for rank in range(12)]


def bursts(rng: random.Random, sequences: int) -> Rows:
    """Independent events, of which some are logged again on the next day or two."""
    return [
        (sequence, day + delay, name)
        for sequence in range(sequences)
        for name in rng.choices(_NAMES, _POPULARITY, k=25)
        for day in [rng.randrange(DAYS)]
        for delay in range(rng.choice([1, 1, 2, 3]))
    ]


def rhythms(rng: random.Random, sequences: int) -> Rows:
    """Each event recurs at fairly even intervals of its own."""
    return [
        (sequence, day, name)
        for sequence, (rank, name) in itertools.product(range(sequences), enumerate(_NAMES[:6]))
        for day in itertools.accumulate((rng.randint(6 + rank, 14 + 2 * rank) for _ in range(70)), initial=-200)
        if 0 <= day < DAYS // 2
    ]


def baskets(rng: random.Random, sequences: int) -> Rows:
    """Some customers always take a few things. Others mostly take one, and now and then a great many."""
    return [
        (sequence, day, name)
        for sequence in range(sequences)
        for day in rng.sample(range(DAYS), 15)
        for name in rng.choices(_NAMES, _POPULARITY, k=rng.choice([1, 1, 1, 1, 9] if sequence % 2 else [2, 2, 3]))
    ]


def tastes(rng: random.Random, sequences: int) -> Rows:
    """Each customer has three favourites."""
    return [
        (sequence, rng.randrange(DAYS), rng.choice(favourites if rng.random() < 0.5 else _NAMES))
        for sequence in range(sequences)
        for favourites in [rng.sample(_NAMES, 3)]
        for _ in range(rng.randint(5, 70))
    ]


def trends(rng: random.Random, sequences: int) -> Rows:
    """Trade grows through the year, while each event becomes up to twice or half as popular as it was."""
    growth = [2 ** rng.uniform(-1, 1) for _ in _NAMES]
    weights = [[each * growth[rank] ** (day / DAYS) for rank, each in enumerate(_POPULARITY)] for day in range(DAYS)]
    return [
        (sequence, day, *rng.choices(_NAMES, weights[day]))
        for sequence in range(sequences)
        for day in rng.choices(range(DAYS), range(DAYS, 2 * DAYS), k=rng.randint(5, 70))
    ]


WITH_NOTHING: dict[str, Callable[[random.Random, int], Rows]] = {
    make.__name__: make for make in (bursts, rhythms, baskets, tastes, trends)
}
"""No event leads to another in these, and nothing but the size of baskets sets odd sequences apart from even ones."""


def planted_orders(rng: random.Random, orders: int, sequences: int = 10_000) -> tuple[Rows, list[list[str]]]:
    """About twenty random events of ten types in each sequence. Some sequences get an order of two to six inserted.

    The orders are random too, so they share events with each other, and some repeat an event.
    """
    names, popularity = _NAMES[:10], [rng.expovariate(1) for _ in range(10)]
    planted = [rng.choices(names, k=rng.choice([2, 2, 3, 3, 3, 4, 4, 5, 6])) for _ in range(orders)]
    shares, rows = [rng.uniform(0.05, 0.2) for _ in planted], Rows()
    for sequence in range(sequences):
        events = rng.choices(names, popularity, k=rng.randint(8, 24))
        for order in (order for order, share in zip(planted, shares, strict=True) if rng.random() < share):
            for at, name in zip(sorted(rng.sample(range(len(events) + len(order)), len(order))), order, strict=True):
                events.insert(at, name)
        rows += [(sequence, time, name) for time, name in enumerate(events)]
    return rows, planted
