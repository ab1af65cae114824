"""A run's parameters repeat it."""

from datetime import datetime, timedelta

import polars as pl
import pytest

STAMPS = [datetime(2024, 1, 1) + timedelta(days=days, microseconds=days) for days in (0, 1, 9, 40, 41, 100)]


@pytest.mark.parametrize(
    ("times", "time_unit", "mtd"),
    [
        (range(6), None, 2),
        (STAMPS, None, "10d"),
        (STAMPS, None, timedelta(days=1, microseconds=1)),
        (STAMPS, None, 0),
        ([stamp.date() for stamp in STAMPS], None, "10d"),
        *((STAMPS, unit, "2w") for unit in ("second", "minute", "hour", "day", "week")),
        (STAMPS, "month", "1mo"),
    ],
)
def test_on_every_kind_of_time(db, times, time_unit, mtd):
    db.load(pl.DataFrame({"time": times, "event": list("ABCABD")}), time_unit=time_unit)
    first = db.mine(min_util="12.5%", top_k=9, mtd=mtd, exclude="D", timeout="1min")
    again = db.mine(**db.run().parameters)
    assert again.parameters == first.parameters
    assert again.episodes().drop("run_id").rows() == first.episodes().drop("run_id").rows()
    assert db.explain("A", mtd=first.parameters["mtd"]).support == 2


def test_of_a_discovered_list(example):
    first = example.discover(mtd=2, min_lift=1.1, top_k=3)
    assert example.discover(**example.run().parameters).parameters == first.parameters
