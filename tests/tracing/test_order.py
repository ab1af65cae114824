import itertools
import math
import random

import cases
import oracle
import pytest
import shards

from umepi_db.tracing import order
from umepi_db.tracing.evidence import effective_support
from umepi_db.tracing.order import orders

from .snapshots import loaded, random_episodes, traced


@pytest.mark.parametrize("seed", range(12))
def test_swapped_supports_are_the_oracles(seed, monkeypatch):
    rng = random.Random(seed)
    rows, mtd = cases.random_rows(rng), rng.randint(0, 4)
    shards.divide_by_seed(monkeypatch, seed, rows)
    expected = oracle.minimal_occurrences(rows, mtd)
    episodes = random_episodes(rng, rows, expected, 60)
    with loaded(rows) as db, traced(db, mtd) as tracer:
        tested = orders(tracer, {tracer.events.numbered(episode): 1 for episode in episodes})
        found = [tested[tracer.events.numbered(episode)] for episode in episodes]
        explained = db.explain(episodes[-1], mtd=mtd)
    for episode, each in zip(episodes, found, strict=True):
        swaps = [(*episode[:at], episode[at + 1], episode[at], *episode[at + 2 :]) for at in range(len(episode) - 1)]
        supports = {oracle.text(swap): len(expected.get(swap, ())) for swap in swaps if swap != episode}
        assert each.swapped_support == max(supports.values(), default=None), episode
        turned = [episode[::-1], *({episode[cut:] + episode[:cut] for cut in range(len(episode))} - {episode})]
        most = max(*supports.values(), *(len(expected.get(other, ())) for other in turned)) if supports else None
        assert each.rearranged_support == most, episode
        assert (each.is_real({1: 99}, 99) is None) == (not supports)
    assert explained.swaps == supports


@pytest.mark.parametrize("sizes", [[1] * 10, [1, 1, 2, 3, 5, 8, 1, 1, 2], [9, 1, 1, 1, 1, 1], [4]])
def test_random_signs_give_no_more_evidence_than_is_claimed(sizes):
    leads = [sum(signed) for signed in itertools.product(*((size, -size) for size in sizes))]
    for lead in set(leads):
        chance = sum(other >= lead for other in leads) / len(leads)
        claimed = order._against_tosses(lead, sum(size**2 for size in sizes), len(sizes))
        assert chance <= math.exp(-claimed) * (1 + 1e-9)


@pytest.mark.parametrize(
    ("repeats", "all_sequences", "counted"),
    [
        ({500: 1}, 1, 500),
        ({500: 1}, 5, 500),
        ({10: 45}, 45, 450),
        ({1: 7}, 4000, 7),
        ({500: 1}, 300, 30 / 29),
        ({500: 1, 1: 200}, 300, 201 * 30 / 29),
        ({}, 10, 0),
    ],
)
def test_repeats_count_as_far_as_they_are_spread(repeats, all_sequences, counted):
    assert effective_support(repeats, all_sequences) == pytest.approx(counted)
