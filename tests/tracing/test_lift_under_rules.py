"""Lift and the test of an order are fair under rules for steps."""

import itertools
import random
import statistics

import cases
import oracle
import polars as pl
import pytest
import shards
from discovery.planted import noise, steps_of

import umepi_db
from umepi_db.tracing.lift import measure

from .snapshots import loaded, random_episodes, traced

RULES = [
    {"min_gap": 8, "max_gap": 14},
    {"min_gap": 10},
    {"max_gap": 6},
    {"adjacent": True},
    {"without": ["e0"]},
    {"without": ["e0", "e1"], "min_gap": 3},
]


@pytest.fixture(scope="module")
def random_data():
    with umepi_db.connect() as db:
        cases.load(db, noise(random.Random(1), sequences=4000, events=16, visits=25, basket=1, skew=0.3))
        yield db


@pytest.mark.parametrize("rules", RULES, ids=str)
def test_random_data_has_a_lift_near_one_and_gives_no_rows(random_data, rules):
    for length in (2, 3):
        episodes = [" -> ".join(names) for names in itertools.permutations(["e0", "e1", "e2", "e3"], length)]
        lifts = random_data.match(episodes, mtd=40, **rules).episodes()["lift"].to_list()
        assert 0.85 < statistics.mean(lifts) < 1.05
        assert max(lifts) < 1.5
    for ordered in (False, True):
        assert steps_of(random_data.discover(mtd=40, ordered=ordered, max_length=3, **rules)) == []


@pytest.mark.parametrize("search", ["discover", "ordered", "compare"])
def test_a_late_effect_is_found_without_bystanders_or_early_ones(db, search):
    rng = random.Random(2)
    rows = noise(rng, sequences=600, events=40, basket=2)
    for key in range(0, 600, 2):
        for chain, gaps in ((["e1", "e2", "e3"], (20, 25)), (["e4", "e5"], (1, 5))):
            days = itertools.accumulate((rng.randint(*gaps) for _ in chain), initial=rng.randrange(60))
            rows += [(f"s{key}", day, name, 9) for name, day in zip(chain, days, strict=False)]
    cases.load(db, rows)
    rule = {"mtd": 60, "min_gap": 20, "max_gap": 25}
    if search == "compare":
        groups = pl.DataFrame({"sequence": [f"s{key}" for key in range(600)], "group": ["a", "b"] * 300})
        # Either half of the chain tells the groups apart as well as the whole.
        found = steps_of(db.compare(**rule, groups=groups))
        assert len(found[0]) > 1 and {name for (name,) in found[0]} <= {"e1", "e2", "e3"}
    else:
        assert steps_of(db.discover(**rule, ordered=search == "ordered")) == [(("e1",), ("e2",), ("e3",))]


@pytest.mark.parametrize("seed", range(8))
def test_the_rooms_at_the_ends_are_what_the_rules_allow(seed, monkeypatch):
    rng = random.Random(seed)
    rows, mtd = cases.random_rows(rng), rng.randint(2, 4)
    rules = cases.random_step_rules(rng, rows, mtd)
    shards.divide_by_seed(monkeypatch, seed, rows)
    minimal = oracle.minimal_occurrences(rows, mtd, **rules)
    episodes = random_episodes(rng, rows, minimal, 40)
    with loaded(rows) as db, traced(db, mtd, **rules) as tracer:
        measured = measure(tracer, [tracer.events.numbered(episode) for episode in episodes])
    for episode, figures in zip(episodes, measured, strict=True):
        assert figures.support == len(minimal.get(episode, ()))
        assert all(link.held <= figures.support for link in figures.links), episode
        # A single event has one end, so the rooms beside it hold every occurrence of a pair.
        if list(map(len, episode)) == [1, 1]:
            assert [link.held for link in figures.links] == [figures.support] * 2, episode
