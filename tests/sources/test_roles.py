"""Which column plays which role, names, and the table of unit utilities."""

import polars as pl
import pytest
from facts import assert_mentions

from umepi_db import InputError

ALL_ROLES = "Time,Event,Quantity,Unit Utility,utility,price\n1,A,2,3,100,5\n"
EVENTS = "time,sku,quantity\n1,A,2\n2,007,1\n"
NAMES = [
    'it\'s "q"',
    "A -> {B, C}",
    "<b>[red]",
    "\x1b[31m",
    "=1+1",
    "{{path}} $row",
    "'); DROP TABLE cells; --",
    "a\nb",
]


@pytest.mark.parametrize(
    ("options", "total"),
    [({}, 100), ({"utility": "PRICE"}, 5), ({"unit_utility": "price"}, 10), ({"quantity": "utility"}, 300)],
)
def test_a_flag_beats_a_detected_column(load, options, total):
    assert load.text(ALL_ROLES, **options).total_utility == total


def test_a_plain_log_is_mined_by_frequency_and_says_so(load):
    summary = load.text("time,event\n1,A\n1,A\n2,B\n")
    assert load.events("sequence, event, utility") == [("", "A", "2"), ("", "B", "1")]
    assert "by frequency" in str(summary)


def test_names_stay_as_written(load):
    summary = load.text("sequence,time,event\n17850.0,1,85123A\n17850,1,85123a\nNA,1,007\nNA,1,7\n")
    assert load.events("sequence, event") == [("17850", "85123a"), ("17850.0", "85123A"), ("NA", "007"), ("NA", "7")]
    assert_mentions(summary.warnings[0], "look alike", "'17850' and '17850.0'")
    assert_mentions(summary.warnings[-1], "letter case", "'85123A' and '85123a'")


@pytest.mark.parametrize(
    ("names", "warning"),
    [
        (["O'Brien", "O\u2019Brien"], "look alike"),
        (["Big mug", "Big\xa0mug"], "look alike"),
        (["Caf\xe9", "Cafe\u0301"], "look alike"),
        (["A", "NULL"], "kept as a name"),
        (["A", "1.23457E+11"], "rounded long ids"),
    ],
)
def test_suspect_names_are_kept_with_a_warning(load, names, warning):
    summary = load(pl.DataFrame({"time": [1, 2], "event": names}))
    assert warning in summary.warnings[0]
    assert summary.event_types == 2


@pytest.mark.parametrize("name", NAMES)
def test_odd_names_are_text_everywhere(load, name):
    frame = pl.DataFrame({"time": [1], name: [name]})
    for source in (frame, load.write("odd.csv", frame.write_csv()), load.write("odd.jsonl", frame.write_ndjson())):
        load(source, event=name, sequence=name, dataset=name)
        assert load.rows("SELECT dataset, sequence, event FROM umepi.events") == [(name, name, name)]


@pytest.mark.parametrize(
    ("prices", "options"),
    [
        ("event,unit_utility\nA,1.5\n007,4\n7,9\n", {}),
        ("A,1.5\n007,4\n", {}),
        ("product,margin\nA,1.5\n007,4\nA,1.50\nunused,\n", {}),
        ("Price list\n\nName;SKU;Price\nx;A;1,50 €\ny; 007 ;4\n".encode("utf-16"), {"delimiter": ","}),
        ("sku,cost,margin\nA,9,1.5\n007,9,4\n", {"unit_utility": "margin"}),
        ('{"sku": "A", "price": 1.5}\n{"sku": "007", "price": 4}\n', {}),
    ],
)
def test_utilities_get_the_same_reader(load, prices, options):
    load.text(EVENTS, event="sku", utilities=load.write("prices", prices), **options)
    assert load.events() == [(1, "A", "3"), (2, "007", "4")]


def test_utilities_beat_detected_columns_and_may_be_a_frame(load):
    assert load.text(ALL_ROLES, utilities=pl.DataFrame({"event": ["A"], "unit_utility": [0.1]})).total_utility * 5 == 1


def test_utilities_hold_for_every_file(load):
    files = [load.write("a.csv", EVENTS), load.write("b.csv", "time,sku,quantity\n3,A,10\n")]
    assert load(files, event="sku", utilities=load.write("prices.csv", "A,1\n007,100\n")).total_utility == 112


def test_a_negative_unit_utility_sets_its_rows_aside(load):
    load.text(EVENTS, event="sku", utilities=load.write("prices.csv", "A,-1\n007,1\n"))
    assert load.rejects() == [(2, "negative utility")]


@pytest.mark.parametrize(
    ("prices", "cause"),
    [
        ("event,unit_utility\nB,1\n7,1\n", ("no unit utility", "2 events", "'007' and 'A'")),
        ("event,unit_utility\nA,\n007,1\n", ("no unit utility", "1 event", "'A'")),
        ("event,unit_utility\nA,1\n007,1\nA,2\n", ("'A'", "two unit utilities", "lines 2 and 4")),
        ("event,unit_utility\nA,1\n007,free\n", ("prices.csv", "line 3", "unit utility 'free'", "not a number")),
        ("sku,cost,margin\nA,9,1\n", "unit_utility="),
    ],
)
def test_bad_utilities(load, prices, cause):
    assert_mentions(load.refusal(EVENTS, event="sku", utilities=load.write("prices.csv", prices)), cause)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"sequence": "Evnt"}, "Did you mean 'Event'"),
        ({"utility": "price", "unit_utility": "price"}, "not both"),
        ({"utility": "price", "utilities": "x"}, "not both"),
        ({"table": "a", "query": "b"}, "not both"),
        ({"replace": True, "append": True}, "not both"),
        ({"table": "a"}, "is not a database"),
        ({"sheet": "a"}, "is not a spreadsheet"),
        ({"input_format": "sqlite"}, "is not a sqlite database"),
        ({"input_format": "xml"}, "input_format=` takes one of"),
        ({"encoding": "base64"}, "encoding=` takes"),
        ({"delimiter": "ab"}, "delimiter=` takes"),
        ({"decimal": "x"}, "decimal=` takes"),
        ({"time": 3}, "time=` takes text"),
        ({"dataset": " "}, "dataset=` takes"),
    ],
)
def test_bad_options(load, options, cause):
    assert cause in load.refusal(ALL_ROLES, **options)


@pytest.mark.parametrize("source", [None, [], 3, {"time": [1]}])
def test_what_is_no_source(load, source):
    with pytest.raises(InputError, match=r"Name a file|takes a path"):
        load(source)
