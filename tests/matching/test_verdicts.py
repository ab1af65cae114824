"""`match --run` gives a verdict only where then and now answer the same question."""

import cases
import pytest
from facts import assert_mentions


def verdicts(run):
    return run.episodes()["verdict"].to_list()


def test_a_comparison_gets_none_however_often_it_is_measured_again(db):
    rows = [(key, 1, "XY"[key % 2], 1) for key in range(120)] + [(key, 9, "buy", 1) for key in range(0, 120, 2)]
    cases.load(db, rows)
    db.compare(mtd=3, outcome="buy")
    for source in (1, 2):
        run = db.match(run=source)
        assert set(verdicts(run)) == {None}
        assert_mentions(str(run), "no verdict", "groups", "compare them again")


def test_another_mtd_gets_none_but_another_way_to_value_does(db):
    cases.load(db, [(key, time, event, 1) for key in range(40) for time, event in ((1, "A"), (5, "B"))])
    db.match("A -> B", mtd=10)
    shorter = db.match(run=1, mtd=2)
    assert (verdicts(shorter), shorter.episodes()["support"][0]) == ([None], 0)
    assert_mentions(str(shorter), "no verdict", "another rule")
    assert verdicts(db.match(run=1, mtd=10, occurrence_utility="max")) == ["holds"]


@pytest.mark.parametrize(("kind", "options"), [("mine", {"min_util_abs": 7}), ("discover", {})])
def test_the_same_rows_give_the_same_order(db, kind, options):
    """Eight occurrences are enough for one episode that is asked about, and too few for one of many."""
    lone = [(f"s{event}.{n}", 0, f"e{event}", 1) for event in range(30) for n in range(7)]
    rows = [(str(key), time, name, 1) for key in range(8) for time, name in enumerate("AB")] + lone
    rows += [(f"t{n}", time, f"f{n * time % 50}", 1) for n in range(60) for time in (1, 2)]
    cases.load(db, rows)
    cases.load(db, rows, dataset="copy")
    getattr(db, kind)(mtd=3, **options)
    for dataset in ("default", "copy"):
        row = db.match(run=1, dataset=dataset).episodes().filter(episode="A -> B")
        assert row.select("then_ordered", "ordered").rows() == [(False, False)]
    assert db.match("A -> B", mtd=3).episodes()["ordered"][0]
