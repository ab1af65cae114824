import random

import cases
import oracle
import pytest
import shards

from umepi_db.tracing.lift import measure

from . import lift_oracle
from .snapshots import loaded, random_episodes, traced


@pytest.mark.parametrize("seed", range(20))
def test_figures_are_the_oracles(seed, monkeypatch):
    rng = random.Random(seed)
    rows, mtd = cases.random_rows(rng), rng.randint(0, 4)
    shards.divide_by_seed(monkeypatch, seed, rows)
    if seed % 5 == 0:
        shards.small_batches(monkeypatch, 300)
    episodes = random_episodes(rng, rows, oracle.minimal_occurrences(rows, mtd), 40)
    with loaded(rows) as db, traced(db, mtd) as tracer:
        measured = measure(tracer, [tracer.events.numbered(episode) for episode in episodes])
    for episode, figures in zip(episodes, measured, strict=True):
        links = lift_oracle.links(rows, episode, mtd)
        assert [(link.step, tracer.events.names[link.event], link.held) for link in figures.links] == [
            link[:3] for link in links
        ], episode
        assert [link.expected for link in figures.links] == pytest.approx([float(link[3]) for link in links], rel=1e-10)
        support, sequences, lift = lift_oracle.figures(rows, episode, mtd)
        assert (figures.support, figures.sequences) == (support, sequences)
        assert figures.lift == (lift and pytest.approx(lift, rel=1e-10))


def test_the_strict_expectation_knows_that_a_full_basket_holds_everything():
    rows = [("s", time, event, 1) for time in range(10) for event in "ABCD"]
    with loaded(rows) as db, traced(db, 1) as tracer:
        together, in_turn = measure(tracer, [((0, 1, 2),), ((0,), (1,))])
    assert together.lift == pytest.approx(1 / (1 - 0.75**2))
    assert [link.strictly_expected for link in together.links] == [10, 10, 10]
    assert [link.strictly_expected for link in in_turn.links] == [9, 9]
