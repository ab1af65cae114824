"""Integers, dates and timestamps, their buckets and their zones."""

import os
from datetime import datetime

import duckdb
import pytest
from facts import assert_mentions


def times(*texts):
    return "time,event\n" + "".join(f'"{text}",e{number:03}\n' for number, text in enumerate(texts))


def stamps(load):
    return [str(stamp) for _, stamp in load.events("event, timestamp")]


def steps(load):
    """Each time, less the first."""
    values = [time for _, time in load.events("event, time")]
    return [value - values[0] for value in values]


def test_spellings_of_a_timestamp(load):
    spellings = [
        "2024-03-14 15:09:00", "2024-03-14T15:09", "2024/3/14 15:09", " 2024.03.14 15.09.00 ", "14/03/2024 15:09",
        "14.3.2024, 15:09:00,0", "14-Mar-24 3:09 PM", "March 14th, 2024 at 3:09 p.m.", "Thu, 14 Mar 2024 15:09:00",
        "20240314T150900", "2024年3月14日 15:09", "Thu Mar 14 15:09:00 2024", "14/Mar/2024:15:09:00",
        "2024-03-14 15:09:00.000000000",
    ]  # fmt: skip
    summary = load.text(times(*spellings))
    assert stamps(load) == ["2024-03-14 15:09:00"] * len(spellings)
    assert (summary.time_unit, load.events("time")[0], summary.warnings) == ("microsecond", 1710428940 * 10**6, ())


def test_spellings_of_an_offset(load):
    clocks = ["12:00:00Z", "12:00 UTC", "13:00:00+01:00", "17:30:00.0+0530", "07:00:00-05", "14:00:00 GMT+2"]
    load.text(times(*(f"2024-03-14 {clock}" for clock in clocks)))
    assert stamps(load) == ["2024-03-14 12:00:00"] * len(clocks)


def test_noon_and_midnight(load):
    load.text(times("3/14/2024 12:05 AM", "3/14/2024 12:05 PM"))
    assert stamps(load) == ["2024-03-14 00:05:00", "2024-03-14 12:05:00"]


@pytest.mark.parametrize(
    ("texts", "options"),
    [
        (["2024-02-28", "2024-03-01"], {}),
        (["2024-02-28 00:00:00", "2024-03-01 00:00:00"], {}),
        (["28/02/2024", "01/03/2024"], {}),
        (["2/28/2024", "3/1/2024"], {}),
        (["20240228", "20240301"], {}),
        (["45350", "45352"], {"time_format": "excel"}),
        (["2024 day 059", "2024 day 061"], {"time_format": "%Y day %j"}),
        (["2024-02-28", "2024-03-01"], {"timezone": "Pacific/Auckland"}),
    ],
)
def test_dates_count_in_days(load, texts, options):
    summary = load.text(times(*texts), **options)
    assert (summary.time_unit, summary.first_time) == ("day", datetime(2024, 2, 28))
    assert load.events("time") == [19781, 19783]


def test_ambiguous_dates_need_the_flag(load):
    content = times("03/04/2024", "05/05/2024")
    assert "'03/04/2024'" in (message := load.refusal(content)) and "time_format='day-first'" in message
    for given, first in (("day-first", "04-03"), ("month-first", "03-04"), ("%m/%d/%Y", "03-04")):
        load.text(content, time_format=given)
        assert stamps(load)[0] == f"2024-{first} 00:00:00"


def test_dates_with_points_have_the_day_first(load):
    assert "Dates were read day-first." in load.text(times("03.04.2024")).notes
    assert stamps(load) == ["2024-04-03 00:00:00"]


def test_another_file_settles_the_order(load):
    load([load.write("a.csv", times("03/04/2024")), load.write("b.csv", times("03/14/2024"))])
    assert stamps(load) == ["2024-03-04 00:00:00", "2024-03-14 00:00:00"]


@pytest.mark.parametrize(
    "bad", ["03/15/2024", "31/02/2024", "yesterday", "17", "infinity", "14/03/2024 25:00", "14/03/2024 10:00 XST"]
)
def test_an_unreadable_date_is_found_by_its_line(load, bad):
    assert f"line 4: {bad!r}" in load.refusal(times("13/03/2024", "14/03/2024", bad))


@pytest.mark.parametrize(
    ("unit", "texts", "expected", "start"),
    [
        ("second", ["1969-12-31 23:59:59.5", "1970-01-01 00:00:00.5"], [0, 1], "1969-12-31 23:59:59"),
        ("minute", ["2024-01-01 10:00:59", "2024-01-01 10:00:00", "2024-01-01 10:02"], [0, 0, 2], "2024-01-01 10:00"),
        ("day", ["0001-01-01", "9999-12-31"], [0, 3652058], "0001-01-01"),
        ("hour", ["2024-01-01 23:59", "2024-01-02 00:00"], [0, 1], "2024-01-01 23:00"),
        ("day", ["1969-12-31 12:00", "1970-01-01 12:00"], [0, 1], "1969-12-31"),
        ("week", ["1969-12-28", "1969-12-29", "1970-01-04", "1970-01-05"], [0, 1, 1, 2], "1969-12-22"),
        ("month", ["2023-12-31", "2024-01-01", "2024-01-31", "2024-03"], [0, 1, 1, 3], "2023-12-01"),
    ],
)
def test_buckets(load, unit, texts, expected, start):
    assert load.text(times(*texts), time_unit=unit).first_time == datetime.fromisoformat(start)
    assert steps(load) == expected


def test_days_are_local(load):
    content = times("2024-03-30T22:30:00Z", "2024-03-30T23:30:00Z", "2024-03-31T23:30:00+02:00", "2024-03-31T22:30:00Z")
    assert "timezone=" in load.text(content, time_unit="day").warnings[0]
    assert steps(load) == [0, 0, 1, 1]
    assert load.text(content, time_unit="day", timezone="europe/berlin").timezone == "Europe/Berlin"
    assert steps(load) == [0, 1, 1, 2]


def test_hours_are_elapsed_hours_when_the_clocks_change(load):
    load.text(times("2024-03-31 01:30", "2024-03-31 03:30"), time_unit="hour", timezone="Europe/Berlin")
    assert steps(load) == [0, 1]
    load.text(times("2024-10-27 02:50+02:00", "2024-10-27 02:10+01:00"), time_unit="hour", timezone="Europe/Berlin")
    assert (steps(load), stamps(load)) == ([0, 1], ["2024-10-27 02:00:00"] * 2)


def test_hours_start_on_the_local_hour(load):
    load.text(
        times("2024-01-01 10:01", "2024-01-01 10:59", "2024-01-01 11:00"), time_unit="hour", timezone="Asia/Kolkata"
    )
    assert steps(load) == [0, 0, 1]


@pytest.mark.parametrize(
    ("texts", "options", "warning"),
    [
        (["2024-10-27 02:30"], {"timezone": "Europe/Berlin"}, "skipped or repeated"),
        (["2024-03-31 02:30"], {"timezone": "Europe/Berlin"}, "skipped or repeated"),
        (["2024-01-01 00:00:01.0000001"], {}, "whole microseconds"),
        (["1700000000000000001"], {"time_format": "epoch_ns"}, "whole microseconds"),
        (["24/03/14"], {}, "with the year last"),
        (["45350", "45352"], {}, "time_format='excel'"),
    ],
)
def test_doubts_are_spoken(load, texts, options, warning):
    assert warning in load.text(times(*texts), **options).warnings[0]


@pytest.mark.parametrize(
    ("given", "text"),
    [
        ("epoch", "1700000000.0"),
        ("epoch_ms", "1700000000000"),
        ("epoch_us", "1700000000000000"),
        ("epoch_ns", "1700000000000000000"),
        ("excel", "45244.9259259259"),
        ("%d %b %Y %H:%M:%S %z", "14 Nov 2023 23:13:20 +0100"),
    ],
)
def test_named_formats_and_patterns(load, given, text):
    load.text(times(text), time_format=given)
    assert stamps(load) == ["2023-11-14 22:13:20"]


def test_integers_keep_their_gaps_up_to_the_limit(load):
    values = [-4 * 10**18, -1, 0, 20240101, 1700000000000000001, 4 * 10**18]
    assert load.text(times(*values)).time_unit is None
    assert load.events("time, timestamp") == [(value, None) for value in values]
    load.text(times(20240131, 20240201), time_format="integer")
    assert steps(load) == [0, 70]


@pytest.mark.parametrize(
    ("texts", "options", "cause"),
    [
        ([1, 2.5], {}, ("line 3", "'2.5'", "column 'time'", "not a whole number")),
        ([1, "2.0000001"], {}, "is not a whole number"),
        ([2**63], {}, "beyond the limit"),
        ([10**30], {}, "beyond the limit"),
        ([10**18], {"time_format": "epoch"}, "years 1 to 9999"),
        (["9999-12-31 23:00Z"], {"timezone": "Asia/Tokyo"}, "years 1 to 9999"),
        ([1], {"time_unit": "day"}, "time_format='epoch'"),
        ([1], {"time_unit": "days"}, "Did you mean 'day'"),
        (["2024-01-01"], {"timezone": "Europe/Berln"}, "Did you mean 'Europe/Berlin'"),
        (["2024-01-01"], {"time_format": "YYYY-MM-DD"}, "takes a pattern"),
        (["2024-01-01"], {"time_format": "%Q"}, "time_format='%Q'"),
        (["1.1.2024"], {"time_format": "%d/%m/%Y"}, "does not fit `time_format="),
        (["2024-01-01 10:00:00Z", "2024-01-01 11:00"], {}, ("zone of the latter", "`timezone=")),
    ],
)
def test_refusals(load, texts, options, cause):
    assert_mentions(load.refusal(times(*texts), **options), cause)


def test_the_machines_zone_changes_nothing(cli, tmp_path):
    content = times("2024-01-01T23:30:00Z", "2024-01-02T00:30:00+01:00")
    cli("load", "-", "--time-unit", "day", input=content, env=os.environ | {"TZ": "Asia/Tokyo"})
    with duckdb.connect(tmp_path / "episodes.duckdb") as file:
        assert file.sql("SELECT DISTINCT time, timestamp FROM umepi.events").fetchall() == [
            (19723, datetime(2024, 1, 1))
        ]
