"""Cases worked out by hand. test_engine.py checks the same against the oracle."""

from decimal import Decimal

import oracle
import pytest
from cases import answer, load

from umepi_db import InputError


def texts(run):
    return run.episodes().select("episode", "utility").rows()


def test_closed_adds_a_whole_basket_in_one_jump(db):
    load(db, [("x", time, f"e{time}{event:03}", 1) for time in range(3) for event in range(100)])
    run = db.mine(min_util_abs=250, mtd=2, closed=True)
    assert run.episodes()["length"].to_list() == [300]
    assert run.candidates < 300
    assert max(cost.calls for cost in run.profile if cost.stage == "mine/candidates") <= 4


def test_an_event_that_a_filter_prunes_still_makes_an_episode_open(db):
    rows = [(sequence, time, event, 1) for sequence in "xy" for time, event in enumerate("ABAC")]
    load(db, rows)
    options = {"min_util_abs": 0, "mtd": 3, "closed": True, "no_repeat": True, "min_length": 2}
    assert "B -> C" not in db.mine(**options).episodes()["episode"]
    assert "B -> C" in db.mine(**options, exclude="A").episodes()["episode"]


def test_an_event_at_every_first_end_does_not_cut_off_a_later_one(db):
    baskets = {"stays": ["X", "ABC"], "moves": ["X", "AB", "BC"]}
    rows = [(name, time, event, 1) for name in baskets for time, basket in enumerate(baskets[name]) for event in basket]
    load(db, rows)
    options = {"min_util_abs": 0, "mtd": 2, "closed": True, "order": "lexicographic"}
    run = db.mine(**options)
    assert "X -> {B, C}" in run.episodes()["episode"]
    assert answer(run) == oracle.mine(rows, **options)


def test_an_episode_that_passes_only_once_an_event_is_left_out(db):
    load(db, [("x", 1, "A", 10), ("x", 2, "refund", -50), ("x", 3, "B", 10)], losses="keep")
    assert texts(db.mine(min_util_abs=15, mtd=2)) == [("A -> B", 20)]


def test_an_episode_that_passes_by_shedding_the_occurrences_that_lose(db):
    load(db, [("x", 1, "A", 10), ("x", 2, "B", 10), ("y", 1, "A", -100)], losses="keep")
    assert texts(db.mine(min_util_abs=15, mtd=2)) == [("A -> B", 20)]


def test_top_k_where_the_best_lose(db):
    load(db, [("x", 1, f"e{event:02}", -1 - event) for event in range(50)], losses="keep")
    run = db.mine(top_k=4, mtd=0, timeout="60s")
    assert texts(run) == [("e00", -1), ("e01", -2), ("e02", -3), ("{e00, e01}", -3)]
    assert run.threshold == -3


def test_fewer_than_k_episodes_that_all_lose(db):
    load(db, [("x", 1, "A", Decimal("-1.5"))], losses="keep")
    run = db.mine(top_k=4, mtd=0)
    assert (texts(run), run.threshold) == ([("A", Decimal("-1.5"))], Decimal("-1.5"))


def test_a_share_is_of_the_net_total(db):
    load(db, [("x", 1, "A", 10), ("x", 5, "B", 4), ("x", 9, "C", -4)], losses="keep")
    assert texts(db.mine(min_util="40%", mtd=0)) == [("A", 10), ("B", 4)]


@pytest.mark.parametrize("loss", [-10, -11])
def test_a_total_that_is_not_positive_has_no_shares(db, loss):
    load(db, [("x", 1, "A", 10), ("x", 2, "B", loss)], losses="keep")
    with pytest.raises(InputError, match=r"net total.*min_util_abs=.*top_k="):
        db.mine(min_util="1%", mtd=1)
    assert db.runs().is_empty()


@pytest.mark.parametrize("big", [2**31 - 1, 2**63 - 1])
@pytest.mark.parametrize("options", [{}, {"closed": True}, {"max_length": 3}, {"bound": "baseline"}])
def test_integers_are_as_wide_as_gains_and_losses_together(db, big, options):
    rows = [("x", 1, "A", big), ("x", 1, "D", big), ("x", 2, "B", big), *(("y", time, "C", -big) for time in range(3))]
    load(db, rows[:3])
    load(db, rows[3:], append=True, losses="keep")
    options |= {"top_k": 30, "mtd": 2}
    assert answer(db.mine(**options)) == oracle.mine(rows, **options)
