"""--order-by and --row-order give an order to the rows of a sequence that share a time."""

import random
from datetime import date, datetime

import polars as pl
import pytest
from facts import assert_mentions

import umepi_db


def in_order(db):
    return (
        db.sql(
            "SELECT string_agg(event, '' ORDER BY event) FROM events GROUP BY time, position ORDER BY time, position"
        )
        .to_series()
        .to_list()
    )


def frame(events, **columns):
    return pl.DataFrame({"time": 1, "event": list(events), **columns})


@pytest.mark.parametrize(
    ("values", "kind"),
    [
        (["-10", "-9.5", "0", "0.25", "0.3", "9", "10", "1700000000000000001"], "numbers"),
        ([-1.5, 2.0, 2.5, 10.0], "numbers"),
        (["8:26", "10:03", "10:03:01.5"], "times"),
        (["12:30 AM", "9:00 AM", "12:05 pm", "1:00PM"], "times"),
        (["13/1/2024 8:26", "13/1/2024 10:03", "2/2/2024 7:00"], "times"),
        (["2024-01-01T10:00:00+02:00", "2024-01-01T09:00:00Z"], "times"),
        ([datetime(2024, 1, 1, 9), datetime(2024, 1, 1, 9, 0, 0, 1), datetime(2024, 1, 1, 10)], "times"),
        ([date(1960, 5, 1), date(2024, 1, 1)], "times"),
        (["B-7", "a10", "a9", "é"], "texts"),
    ],
)
def test_a_column_is_sorted_as_what_it_holds(db, values, kind):
    events = "ZYXWVUTS"[: len(values)]
    summary = db.load(frame(events, place=values).sample(fraction=1, shuffle=True, seed=1), order_by="place")
    assert in_order(db) == list(events)
    assert_mentions(str(summary), f"sorted as {kind}")


def test_the_time_itself_orders_a_day(db, tmp_path):
    (tmp_path / "log.csv").write_text(
        "when,event\n02.01.24 10:00,A\n02.01.24 9:00,B\n02.01.24 9:00,C\n03.01.24 1:00,D\n"
    )
    db.load(tmp_path / "log.csv", time="when", time_format="%d.%m.%y %H:%M", time_unit="day", order_by="when")
    assert in_order(db) == ["BC", "A", "D"]
    assert db.match(["B -> A", "A -> B", "A -> D"], mtd=0).episodes()["support"].to_list() == [1, 0, 0]


def test_an_append_joins_the_order_of_a_column_and_empty_values_come_last(db):
    db.load(frame("AC", place=[1, 30]), order_by="place")
    summary = db.load(frame("BDE", place=[4, 30, None]), order_by="place", append=True)
    assert in_order(db) == ["A", "B", "CD", "E"]
    assert_mentions(summary.warnings[0], "empty in 1 row", "last")


def test_rows_keep_their_order_over_files_and_a_later_load_comes_later(db, tmp_path):
    for name, events in (("1.csv", "ZA"), ("2.csv", "YAB")):
        frame(events).write_csv(tmp_path / name)
    db.load(tmp_path, row_order=True)
    db.load(frame("CA"), append=True)
    assert in_order(db) == list("ZAYABCA")


@pytest.mark.parametrize("suffix", ["csv", "parquet", "jsonl"])
def test_many_rows_keep_their_order(db, tmp_path, suffix):
    events = random.Random(1).choices("ABC", k=150_000)
    getattr(frame(events), f"write_{suffix.replace('jsonl', 'ndjson')}")(tmp_path / f"log.{suffix}")
    db.load(tmp_path / f"log.{suffix}", row_order=True)
    assert db.sql("SELECT event FROM events ORDER BY position").to_series().to_list() == events


def test_a_return_takes_back_only_what_came_before_it(db):
    db.load(frame("ABA", quantity=[2, 1, 3]), row_order=True, returns="net")
    db.load(frame("AB", quantity=[-4, 7]), returns="net", append=True)
    assert db.sql("SELECT event, quantity FROM events ORDER BY position").rows() == [("A", 1), ("B", 1), ("B", 7)]


def test_a_case_holds_what_came_before_its_outcome_at_the_same_time(db):
    rows = [(key, 1, event) for key in range(80) for event in (["risk", "fail", "after"] if key % 2 else ["calm"])]
    db.load(pl.DataFrame(rows, schema=["sequence", "time", "event"], orient="row"), row_order=True)
    run = db.compare(mtd=0, outcome="fail", exclude="calm")
    assert run.episodes().select("episode", "in_group").rows() == [("risk", 40)]
    assert run.features()["episode_1"].sum() == 40


@pytest.mark.parametrize(
    ("first", "second", "facts"),
    [
        ({}, {"row_order": True}, ("have no order", "order of their rows")),
        ({"order_by": "number"}, {"row_order": True}, ("column of numbers", "order of their rows")),
        ({"order_by": "number"}, {"order_by": "text"}, ("column of numbers", "column of texts")),
        ({}, {"order_by": "mixed"}, ("mostly numbers", "'two'")),
        ({}, {"order_by": "numbre"}, ("no column 'numbre'", "order_by")),
        ({}, {"order_by": "number", "row_order": True}, ("not both",)),
    ],
)
def test_what_cannot_be_ordered_is_refused(db, first, second, facts):
    columns = {"number": [1, 2, 3], "text": list("xyz"), "mixed": ["1", "two", "3"]}
    db.load(frame("ABC", **columns), **first)
    with pytest.raises(umepi_db.InputError) as refused:
        db.load(frame("DEF", **columns), append=True, **second)
    assert_mentions(str(refused.value), facts)


def tickets(same_day):
    rows = [
        (key, day, event) for key in range(40) for day, event in ((1, "open"), (1 if key < same_day else 2, "close"))
    ]
    return pl.DataFrame([*rows, (99, 30, "open")], schema=["sequence", "time", "event"], orient="row")


def test_load_names_a_log_with_an_order_of_its_own_but_not_baskets(db):
    def is_named(rows, **options):
        return "row_order=True" in "".join(db.load(rows, replace=True, **options).notes)

    assert is_named(tickets(20))
    assert not is_named(tickets(20), row_order=True)
    assert not is_named(tickets(20).sort("event"))
    assert not is_named(tickets(40).sample(fraction=1, shuffle=True, seed=1))
    assert not is_named(tickets(20).with_columns(quantity=1))


def test_steps_that_ties_hide_are_counted(db):
    db.load(tickets(20))
    run = db.match(["open -> open", "open -> close"], mtd=5)
    assert_mentions(run.warnings[0], "20 of the 21", "episode 2", "very same time", "row_order=True")
    with pytest.warns(UserWarning, match="20 of the 21"):
        assert len(run.next(lapsed=True).filter(episode_id=2)) == 20
    db.load(tickets(20), row_order=True, replace=True)
    run = db.match("open -> close", mtd=5)
    assert (run.warnings, len(run.next(lapsed=True))) == ((), 0)
