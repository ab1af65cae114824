from datetime import datetime, timedelta
from decimal import Decimal

import cases
import polars as pl
import pytest
from facts import assert_mentions, numbers_in
from tracing import lift_oracle

from umepi_db.core.wording import rough_duration, with_share
from umepi_db.results.run import Run

ROWS = [
    *[("x", 1, "A", 5), ("x", 2, "B", -9), ("x", 2, "C", 1), ("x", 5, "D", 1), ("x", 6, "A", 1)],
    *[("y", 1, "A", 2), ("y", 3, "B", -9), ("y", 3, "C", 1), ("y", 3, "E", 1), ("y", 4, "D", 1), ("z", 1, "E", 1)],
]
EPISODE = (("A",), ("B", "C"), ("D",))


def test_an_episode_against_chance(db):
    cases.load(db, ROWS, losses="keep")
    explained = db.explain(EPISODE, mtd=4)
    assert explained.utility == -7
    assert (explained.support, explained.sequences, explained.lift) == pytest.approx(
        lift_oracle.figures(ROWS, EPISODE, 4)
    )
    assert [
        (number, event, expected)
        for number, step in enumerate(explained.expected_supports, 1)
        for event, expected in step.items()
    ] == [(step, event, pytest.approx(float(e))) for step, event, _, e in lift_oracle.links(ROWS, EPISODE, 4)]
    assert explained.median_gaps == [1.5, 2]


def test_what_has_no_lift_or_no_gaps(db):
    cases.load(db, ROWS, losses="keep")
    single, absent, unexpected = (
        db.explain(episode, mtd=mtd) for episode, mtd in (("A", 4), ("B -> E", 4), ("A -> B", 0))
    )
    assert (single.sequences, single.lift, single.expected_supports, single.median_gaps) == (2, None, [], [])
    assert (absent.sequences, absent.lift, absent.median_gaps) == (0, 0, [])
    assert unexpected.lift is None


def test_the_command_shows_chance_and_no_share_of_a_loss(cli):
    start = datetime(2024, 1, 1)
    rows = [(sequence, start + timedelta(hours=time), *rest) for sequence, time, *rest in ROWS]
    pl.DataFrame(rows, schema=["sequence", "time", "event", "utility"], orient="row").write_csv("rows.csv")
    cli("load", "rows.csv", "--losses", "keep")
    lines = cli("explain", "A -> {B, C} -> D", "--mtd", "4h").stdout.splitlines()
    assert_mentions(lines[1], "utility -7,", "support 2", "2 sequences")
    assert_mentions(lines[2], f"lift {lift_oracle.figures(ROWS, EPISODE, 4)[2]:.3g}", "chance", "support")
    assert numbers_in(lines[3]) == ["1.5", "2"]
    assert_mentions(lines[3], "median", "1.5 hours", "2 hours")
    assert_mentions(lines[4], "eight in ten", "1 to 2 hours")
    assert lines[6].split("  ")[-1] == "expected support"


@pytest.mark.parametrize(
    ("units", "time_unit", "text"),
    [(1, "day", "1 day"), (2.5, None, "2.5 time steps"), (1234.5e6, "microsecond", "20.6 minutes")],
)
def test_durations(units, time_unit, text):
    assert rough_duration(units, time_unit) == text


@pytest.mark.parametrize(
    ("value", "total", "text"),
    [
        ("-5", "20", "-5 (-25% of all)"),
        ("0", "20.000000", "0 (0% of all)"),
        ("7", "7.000000", "7 (100% of all)"),
        ("-8.4601", "100", "-8.4601 (-8.46% of all)"),
        ("1", "10000000", "1 (0.00001% of all)"),
        ("123", "1", "123 (12300% of all)"),
        ("5", "0", "5"),
        ("-5", "-20", "-5"),
    ],
)
def test_shares(value, total, text):
    assert with_share(Decimal(value), Decimal(total)) == text


@pytest.mark.parametrize(("time_budget", "max_length", "says"), [(9, 4, True), (9, None, False), (None, 4, False)])
def test_the_summary_names_the_length_that_a_time_budget_reached(example, time_budget, max_length, says):
    example.mine(top_k=1, mtd=2)
    row = example.run()._row | {"time_budget": time_budget, "max_length": max_length}
    summary = str(Run(example._store, row))
    assert ("exact among" in summary, " 4 events" in summary) == (says, says)
