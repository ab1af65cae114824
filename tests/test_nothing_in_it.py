"""No search claims anything on data in which no event leads to another."""

import random

import cases
import polars as pl
import pytest

from benchmarks import made_up


@pytest.mark.parametrize("shape", made_up.WITH_NOTHING)
def test_no_search_finds_anything(db, shape):
    rows = sorted(set(made_up.WITH_NOTHING[shape](random.Random(100), 300)))
    cases.load(db, [(*row, 1) for row in rows], threads=1)
    options = {"mtd": made_up.MTD, "max_length": 4, "threads": 1}
    groups = pl.DataFrame({"sequence": range(300), "group": [0, 1] * 150})
    runs = db.discover(**options), db.discover(**options, ordered=True), db.compare(**options, groups=groups)
    assert [run.episodes()["episode"].to_list() for run in runs] == [[], [], []]
    lopsided = ["e0 -> e0 -> e1", "e1 -> e0 -> e0", "e0 -> e1 -> e0", "{e0, e1} -> {e0, e1} -> e2", "e0 -> e1 -> e2"]
    assert db.match(lopsided, mtd=made_up.MTD).episodes()["ordered"].to_list() == [False] * 5
