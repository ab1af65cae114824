"""`ordered` says whether an order is real, and `--ordered` searches for those that are."""

import random
from datetime import datetime, timedelta

import cases
import polars as pl
import pytest
import shards
from facts import assert_mentions

import umepi_db

from .planted import MTD, noise, plant, steps_of

FUNNEL = (("p1",), ("p2",), ("p3",))
RETURN = (("p4",), ("p5",), ("p4",), ("p6",))


def visits(rng, planted=(), count=1500, worth=None):
    """Eight pages, so that most visits hold most of them."""
    rows = []
    for visit in range(count):
        pages = rng.choices([f"p{number}" for number in range(8)], k=rng.randint(4, 10))
        for episode in planted:
            if rng.random() < 0.25:
                for at, (page,) in zip(
                    sorted(rng.sample(range(len(pages) + len(episode)), len(episode))), episode, strict=True
                ):
                    pages.insert(at, page)
        rows += [(f"v{visit}", time, page, (worth or {}).get(page, 1)) for time, page in enumerate(pages)]
    return rows


@pytest.fixture(scope="module")
def clicks():
    with umepi_db.connect() as db:
        cases.load(db, visits(random.Random(1), [FUNNEL, RETURN], worth={"p1": 50, "p7": 500}))
        yield db


def test_orders_among_few_event_types_are_found_and_ranked_by_value(clicks):
    run = clicks.discover(mtd=30, ordered=True, max_length=5)
    assert steps_of(run) == [FUNNEL, RETURN]
    assert_mentions(str(run), "2 episodes", "real order", "MTD 30")
    assert run.parameters["ordered"] is True
    for episode in run.episodes().iter_rows(named=True):
        explained = clicks.explain(episode["episode"])
        assert (episode["ordered"], episode["swapped_support"]) == (True, max(explained.swaps.values()))
        assert all(episode[name] == getattr(explained, name) for name in ("support", "utility", "sequences", "lift"))


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ({"top_k": 1}, [FUNNEL]),
        ({"ends_with": "p3", "top_k": 1}, [FUNNEL]),
        ({"starts_with": "p2", "top_k": 1, "max_length": 2}, [FUNNEL[1:]]),
        ({"contains": ["p3", "p1"], "top_k": 1}, [FUNNEL]),
        ({"exclude": ["p2", "p7"], "top_k": 1, "max_length": 2}, [(FUNNEL[0], FUNNEL[2])]),
        ({"min_sequences": 1400}, []),
    ],
)
def test_filters(clicks, options, expected):
    assert steps_of(clicks.discover(mtd=30, ordered=True, **{"max_length": 3} | options)) == expected


def test_budgets_and_flags_that_do_not_fit(clicks):
    with pytest.raises(umepi_db.RunStoppedError, match="raise `max_episodes="):
        clicks.discover(mtd=30, ordered=True, max_length=2, max_episodes=1)
    with pytest.raises(umepi_db.InputError, match="one step only"):
        clicks.discover(mtd=30, ordered=True, shape="simultaneous")
    assert "min_lift=` has no effect" in clicks.discover(mtd=30, ordered=True, max_length=1, min_lift=3).warnings[-1]


def test_the_list_depends_on_neither_row_order_nor_threads_nor_shards_nor_batches(monkeypatch):
    def listed(rows, threads):
        with umepi_db.connect() as db:
            cases.load(db, rows)
            return db.discover(mtd=30, ordered=True, max_length=3, threads=threads).episodes()

    rows = visits(random.Random(2), [FUNNEL], 800)
    first = listed(rows, 1)
    shards.small_batches(monkeypatch, 200_000)
    shards.small_shards(monkeypatch, len(rows) // 2)
    assert len(first) >= 1
    assert first.equals(listed(rows[::-1], 4))


@pytest.mark.parametrize("seed", range(3))
def test_shuffled_data_has_no_order(db, seed):
    """Each sequence keeps its events and its times, so tastes and bursts stay."""
    rng = random.Random(seed)
    rows = visits(rng, [FUNNEL, RETURN], 700) if seed else noise(rng) + plant(rng, FUNNEL, 300)
    shuffled = []
    for sequence, points in cases.oracle.time_points(rows).items():
        baskets = rng.sample(list(points.values()), len(points))
        shuffled += [
            (sequence, time, event, 1) for time, basket in zip(points, baskets, strict=True) for event in basket
        ]
    cases.load(db, shuffled)
    run = db.discover(mtd=30, ordered=True)
    assert (run.status, run.episode_count, run.warnings) == ("complete", 0, ())
    assert_mentions(str(run), "no real order", "MTD 30")


def test_losses_come_last(db):
    rng = random.Random(3)
    worth = {(("a",), ("b",)): 2, (("c",), ("d",)): -900}
    rows = noise(rng) + [row for episode, each in worth.items() for row in plant(rng, episode, 60, utility=each)]
    cases.load(db, rows, losses="keep")
    assert steps_of(db.discover(mtd=MTD, ordered=True)) == list(worth)


def test_one_long_sequence_is_cut_into_stretches_and_a_short_one_is_named(db):
    rng, alone = random.Random(1), {"sequences": 1, "days": 30_000}
    cases.load(db, noise(rng, visits=4000, **alone) + plant(rng, FUNNEL, 80, **alone))
    assert steps_of(db.discover(mtd=MTD, ordered=True)) == [FUNNEL]
    assert "too short" in db.discover(mtd=9000, ordered=True, max_length=2).warnings[0]


def test_favourites_are_not_marked_as_ordered(db):
    rng = random.Random(1)
    both_ways = [row for steps in ((("a",), ("b",)), (("b",), ("a",))) for row in plant(rng, steps, 80)]
    cases.load(db, noise(rng) + both_ways + plant(rng, (("c", "d"),), 50))
    run = db.discover(mtd=MTD)
    assert run.episodes()["ordered"].to_list() == [False, None]
    assert run.episodes()["swapped_support"].is_null().to_list() == [False, True]
    assert_mentions(run.warnings[0], "another order", "`ordered=True")
    assert_mentions(str(run), "one with several steps", "no real order")


def test_a_short_list_suggests_ordered_unless_it_answers_a_question_about_one_event_or_windows_are_sparse(db):
    rng = random.Random(1)
    cases.load(db, noise(rng, events=8, visits=30) + plant(rng, (("a",), ("b",)), 80))
    cases.load(db, noise(rng, events=1000, visits=30, skew=0), dataset="sparse")

    def outcome(**options):
        run = db.discover(mtd=MTD, **options)
        return run.episode_count, any("To search for such orders" in text for text in run.warnings)

    assert outcome() == (1, True)
    assert outcome(ends_with="b") == (1, False)
    assert outcome(ends_with="a") == (0, True)
    assert outcome(dataset="sparse") == (0, False)


@pytest.mark.parametrize("ordered", [False, True])
def test_one_wholesaler_is_no_evidence_but_many_devices_are(db, ordered):
    rng, pair, long_ago = random.Random(1), (("e40",), ("e41",)), {"days": 20_000}
    background = noise(rng, sequences=45, visits=150, **long_ago)
    cases.load(db, background + plant(rng, pair, 200, sequences=1, **long_ago), dataset="one")
    cases.load(db, background + plant(rng, pair, 200, sequences=8, **long_ago), dataset="many")
    assert steps_of(db.discover(mtd=MTD, ordered=ordered, dataset="one")) == []
    assert steps_of(db.discover(mtd=MTD, ordered=ordered, dataset="many")) == [pair]


@pytest.mark.parametrize(("anchor", "time", "says"), [("ends_with", 99, "ends"), ("starts_with", -1, "starts")])
def test_an_anchor_at_the_edge_is_named(db, anchor, time, says):
    rows = visits(random.Random(1), count=400)
    cases.load(db, rows + [(f"v{visit}", time, "the end", 1) for visit in range(0, 400, 2)])
    run = db.discover(mtd=200, ordered=True, max_length=2, **{anchor: "the end"})
    assert_mentions(run.warnings[0], "'the end'", f"nearly always {says}", "`compare(")
    assert not any("nearly always" in text for text in db.discover(mtd=200, max_length=2, **{anchor: "p1"}).warnings)


def test_steps_less_than_a_second_apart_are_named(db):
    rng, start = random.Random(1), datetime(2024, 1, 1)
    rows = [(sequence, start + timedelta(days=day), event) for sequence, day, event, _ in noise(rng)]
    for case in range(100):
        moment = start + timedelta(days=case, hours=3)
        rows += [(f"s{case}", moment + timedelta(milliseconds=rng.randrange(3)), event) for event in ("signed", "sent")]
    frame = pl.DataFrame(rows, schema=["sequence", "time", "event"], orient="row")
    for unit, is_named in ((None, True), ("second", False)):
        db.load(frame, time_unit=unit, replace=True)
        assert any("time_unit='second'" in text for text in db.discover(mtd="7d").warnings) == is_named
