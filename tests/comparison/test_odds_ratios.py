"""Odds ratios are those of statsmodels, and a row whose shares point the other way is explained."""

import cases
import numpy as np
import polars as pl
import pytest
from facts import assert_mentions
from statsmodels.stats.contingency_tables import StratifiedTable, Table2x2


def compared(db, tables):
    """Each table is a class of its own: [[group a with X, without], [group b with X, without]]."""
    rows, groups = [], []
    for number, table in enumerate(tables):
        for group, counts in zip("ab", table, strict=True):
            for event in ["X"] * counts[0] + [None] * counts[1]:
                rows += [(len(groups), time, "Y" if time or not event else event, 1) for time in range(2 * 4**number)]
                groups.append(group)
    cases.load(db, rows)
    return db.compare(mtd=0, groups=pl.DataFrame({"sequence": range(len(groups)), "group": groups}))


@pytest.mark.parametrize(
    ("table", "ratio"), [([[50, 50], [1, 99]], 99), ([[50, 50], [0, 100]], 201), ([[0, 100], [50, 50]], 201)]
)
def test_one_class(db, table, ratio):
    theirs = Table2x2(np.array(table, float) + 0.5 * (np.min(table) == 0)).oddsratio
    assert compared(db, [table]).episodes()["odds_ratio"][0] == ratio == pytest.approx(max(theirs, 1 / theirs))


@pytest.mark.parametrize("counter_examples", [0, 3])
def test_several_classes_share_the_half_case(db, counter_examples):
    tables = [[[40, 20], [counter_examples, 90]], [[9, 30], [0, 11]], [[5, 0], [0, 2]]]
    halves = [0 if counter_examples else np.sum(table) / np.sum(tables) / 2 for table in tables]
    theirs = StratifiedTable([np.array(table) + half for table, half in zip(tables, halves, strict=True)])
    assert compared(db, tables).episodes()["odds_ratio"][0] == pytest.approx(theirs.oddsratio_pooled, rel=1e-5)


def test_shares_that_point_the_other_way_are_explained(db, tmp_path):
    run = compared(db, [[[120, 480], [2, 98]], [[99, 1], [420, 180]]])
    assert run.episodes().select("group_name", "in_group", "in_others").row(0) == ("a", 219, 422)
    assert_mentions(str(run), "episode 1", "point different ways", "how busy")
    assert "in 31% of a and 60% of b" in run._repr_html_()
    db.report(tmp_path / "run.html")
    assert_mentions((tmp_path / "run.html").read_text(), "Yet among cases", "The shares count all cases")
