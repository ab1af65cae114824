"""A pattern is listed as it was planted: not in pieces, not with a bystander, and not with a step doubled."""

import itertools
import random

import cases
import pytest
from facts import assert_mentions

from umepi_db.discovery import beam

from .planted import MTD, noise, plant, steps_of
from .test_orders import visits


def serial(names):
    return tuple((name,) for name in names)


@pytest.mark.parametrize("ordered", [False, True])
@pytest.mark.parametrize("stops_after", [2, 3])
def test_a_funnel_that_most_people_leave_is_listed_whole(db, ordered, stops_after):
    rng, funnel = random.Random(1), serial("abcde")
    cases.load(db, noise(rng) + plant(rng, funnel[:stops_after], 210, missed=0) + plant(rng, funnel, 90, missed=0))
    assert steps_of(db.discover(mtd=MTD, ordered=ordered)) == [funnel[:stops_after], funnel]


@pytest.fixture
def cycles(db):
    rng, turns = random.Random(1), {process: itertools.cycle("1234") for process in "abcd"}
    processes = enumerate(rng.choices("abcd", k=16_000))
    cases.load(db, [(time // 80, time % 80, name + next(turns[name]), 1) for time, name in processes])
    return db


def test_a_turn_of_a_cycle_is_ordered_but_a_bystander_is_not(cycles):
    asked = ["a1 -> a2 -> a3 -> a4", "a3 -> a4 -> a1 -> a2", "b1 -> a1 -> a2", "a1 -> a2 -> b1", "a2 -> b1 -> a1"]
    found = cycles.match(asked, mtd=16).episodes()
    assert found["ordered"].to_list() == [True, True, False, False, False]
    assert all(found["support"] > found["swapped_support"])
    assert found["rearranged_support"][0] == pytest.approx(found["support"][0], rel=0.1)


def test_each_cycle_is_listed_once_and_whole(cycles):
    listed = steps_of(cycles.discover(mtd=16, ordered=True, max_length=4))
    assert sorted(map(sorted, listed)) == [[(name + step,) for step in "1234"] for name in "abcd"]


@pytest.mark.parametrize("planted", [["p1", "p2"], ["p1", "p2", "p2"], ["p1", "p1", "p2", "p3"]])
def test_a_repeat_is_listed_only_if_it_was_planted(db, planted):
    rng = random.Random(1)
    rows = visits(rng, [serial(planted)], 2500)
    cases.load(db, [(visit, time, "p2" if page == "p7" else page, 1) for visit, time, page, _ in rows])
    assert steps_of(db.discover(mtd=30, ordered=True, max_length=4)) == [serial(planted)]


def test_a_limit_that_ends_the_list_or_an_episode_is_named(db, monkeypatch):
    rng = random.Random(1)
    cases.load(db, noise(rng) + plant(rng, serial("abc"), 200, missed=0) + plant(rng, serial("xy"), 60))
    whole = db.discover(mtd=MTD)
    assert (whole.episode_count, whole.warnings, "is full" in str(whole)) == (2, (), False)
    assert_mentions(str(db.discover(mtd=MTD, top_k=1)), "list is full")
    monkeypatch.setattr(beam, "_MOST_OCCURRENCES_PER_INSTANCE", 0)
    monkeypatch.setattr(beam, "_MOST_OCCURRENCES", 240)
    assert_mentions(db.discover(mtd=MTD).warnings[0], "passed over", "more to find", "`exclude=")


def test_a_pick_whose_extension_had_no_room_is_named(db, monkeypatch):
    rng = random.Random(1)
    cases.load(db, noise(rng) + plant(rng, serial("abc"), 200, missed=0))
    monkeypatch.setattr(beam.Beam, "_varied", lambda self, proposed, width: [] if self.extensions else proposed[:1])
    assert_mentions(db.discover(mtd=MTD).warnings[0], "episode 1", "only a part")


def test_an_episode_at_the_default_length_limit_is_named(db):
    rows = [(f"c{case}", time, f"step{time}", 1) for case in range(40) for time in range(9)]
    cases.load(db, rows + noise(random.Random(1)))
    assert_mentions(db.discover(mtd=9).warnings[0], "8 events", "episode 1", "`max_length=")
    assert not any("max_length" in warning for warning in db.discover(mtd=9, max_length=3).warnings)
