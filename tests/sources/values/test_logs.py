"""Times as logs write them: without a year, over several columns, with the name of a zone."""

import calendar
from datetime import datetime, timedelta

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from umepi_db import InputError

from .test_times import stamps, steps, times

# The columns and one row; the options; the time that is meant; and what the refusal names without the last option.
LOGS = {
    "syslog": ("Month,Date,Time", "Jun,4,15:16:01", {"year": 2005}, "2005-06-04 15:16:01", "year="),
    "sshd": ("Date,Day,Time", "Dec,10,06:55:46", {"year": 2017}, "2017-12-10 06:55:46", "year="),
    "apache": ("Time", "Sun Dec 04 04:47:44 2005", {}, "2005-12-04 04:47:44", None),
    "hdfs": ("Date,Time", "081109,003615", {"time_format": "%y%m%d %H%M%S"}, "2008-11-09 00:36:15", "'%y%m%d %H%M%S'"),
    "log4j": ("Date,Time", '2015-10-18,"18:01:47,978"', {}, "2015-10-18 18:01:47.978", None),
    "spark": ("Date,Time", "17/06/09,20:10:40", {"time_format": "year-first"}, "2017-06-09 20:10:40", "year-first"),
    "android": ("Date,Time", "03-17,16:13:38.811", {"year": 2017}, "2017-03-17 16:13:38.811", "year="),
    "health": ("Time", "20171224-0:5:9:606", {}, "2017-12-24 00:05:09.606", None),
    "proxy": ("Time", "10.30 16:49:06", {"year": 2016}, "2016-10-30 16:49:06", "year="),
    "db2": ("Time", "2005-06-03-15.42.50.675872", {}, "2005-06-03 15:42:50.675872", None),
    "dotted": ("Date,Time", "2005.11.09,12:01:01", {}, "2005-11-09 12:01:01", None),
    "parts": ("Year,Month,Day,Time", "2005,11,9,12:01", {}, "2005-11-09 12:01", None),
    "stored date": ("Date,Time", "2016-09-28 00:00:00,1899-12-31 04:30:30", {}, "2016-09-28 04:30:30", None),
    "serial": ("Date,Time", "45365,9:05:41", {"time_format": "excel"}, "2024-03-14 09:05:41", "time_format='excel'"),
    "serials": ("Date,Time", "45365,0.75", {"time_format": "excel"}, "2024-03-14 18:00", "time_format='excel'"),
    "date(1)": ("Time", "Thu Mar 14 15:09:00 PDT 2024", {}, "2024-03-14 22:09", None),
    "access": ("Time", "[10/Oct/2000:13:55:36 -0700]", {}, "2000-10-10 20:55:36", None),
    "glog": ("Time", "0229 01:02:03", {"time_format": "%m%d %H:%M:%S", "year": 2024}, "2024-02-29 01:02:03", "year="),
}  # fmt: skip


@pytest.mark.parametrize(("columns", "row", "options", "meant", "fix"), LOGS.values(), ids=LOGS)
def test_logs_load_right_or_name_the_flag(load, columns, row, options, meant, fix):
    content = f"{columns},event\n{row},A\n"
    if fix:
        assert fix in load.refusal(content, time=columns, **dict(list(options.items())[:-1]))
    assert load.text(content, time=columns, **options).warnings == ()
    assert load.events("timestamp") == [datetime.fromisoformat(meant)]


def test_milliseconds_after_a_colon_are_a_count(load):
    content = times("20171223-22:15:35:11", "20171223-22:15:35:100")
    for options in ({}, {"time_format": "%Y%m%d-%H:%M:%S:%f"}):
        load.text(content, **options)
        assert stamps(load) == ["2017-12-23 22:15:35.011000", "2017-12-23 22:15:35.100000"]
    assert "time_format=" in load.refusal(times("2017-12-23 22:15:35:11"))


@pytest.mark.parametrize(
    ("texts", "years"),
    [
        (["Dec 31 23:59", "Jan  1 0:00", "Jul 15 0:00", "Dec 31 23:59", "Jan  1 0:00"], [2023, 2024, 2024, 2024, 2025]),
        (["Dec 31 23:58", "Jan 1 00:00", "Dec 31 23:59", "Jan 1 00:01"], [2023, 2024, 2023, 2024]),
        (["Jan 3 10:00", "Jan 1 10:00", "Dec 30 10:00", "Dec 2 10:00"], [2023, 2023, 2022, 2022]),
        (["Jan 1 00:00", "Dec 31 23:59"], [2023, 2023]),
        (["30.12. 10:00", "29.02. 10:00"], [2023, 2024]),
        (["Dec 31 10:00", "2020-05-05 10:00", "Jan 1 10:00"], [2023, 2020, 2024]),
    ],
)  # fmt: skip
def test_the_year_rolls_over_in_the_order_of_the_rows(load, texts, years):
    load.text(times(*texts), year=2023)
    assert [int(stamp[:4]) for stamp in stamps(load)] == years


def test_the_year_across_files(load):
    rows = {"a": ["Dec 1 10:00", "Jan 2 10:00"], "b": ["Dec 2 10:00"], "c": ["Jan 9 10:00"]}
    files = [load.write(name, "time,event\n" + "".join(f"{row},{name}\n" for row in rows[name])) for name in rows]
    load(files, year=2023)
    assert load.events("event, year(timestamp)") == [("a", 2023), ("a", 2024), ("b", 2023), ("c", 2024)]


def test_doubts_about_the_year(load):
    assert "not a day of that year" in load.refusal(times("Feb 28 10:00", "Feb 29 10:00"), year=2023)
    assert "day-first" in load.refusal(times("03.04 10:00:00"), year=2023)
    assert "line 4" in load.text(times("Mar 1 1:00", "Jun 1 1:00", "Mar 2 1:00"), year=2023).warnings[0]
    assert "year=` changed nothing" in load.text(times("2024-01-01"), year=2023).warnings[0]
    assert "line 4" in load.refusal(times("2024-01-01", "2024-01-02", "Jan 3 10:00:00"))


def test_a_column_with_the_very_name_wins(load):
    load.text('Date,Time,"Date,Time",event\n2024-01-01,10:00,7,A\n', time="Date,Time")
    assert load.events("time") == [7]


def test_a_missing_part_is_an_empty_time(load):
    load.text("Date,Time,event\n2024-01-01,10:00,A\n2024-01-02,,B\n,11:00,C\n", time="date, time")
    assert load.rejects() == [(3, "empty time"), (4, "empty time")]


@pytest.mark.parametrize(
    ("content", "join"),
    [
        ("Order Date,Day,Time,event\n2024-01-01,Mon,9:05 PM,A\n", "time='Order Date,Time'"),
        ("Date,Day,Time,event\nDec,10,06:55:46,A\n", "time='Date,Day,Time'"),
        ("Date,Time,event\n081109,203615,A\n", "time='Date,Time'"),
    ],
)
def test_a_clock_alone_points_to_its_date(load, content, join):
    assert join in load.refusal(content)


@pytest.mark.parametrize(("text", "pattern"), [("81109 203615", "%y%m%d %H%M%S"), ("24-03-01", "%Y-%m-%d")])
def test_a_pattern_takes_no_short_fields(load, text, pattern):
    assert "does not fit" in load.refusal(times(text), time_format=pattern)


@pytest.mark.parametrize(
    ("name", "zone", "hours"),
    [
        ("BST", "Europe/London", 1), ("BST", "Asia/Dhaka", 6), ("IST", "Europe/Dublin", 1),
        ("CST", "America/Chicago", -6), ("CST", "Asia/Shanghai", 8), ("PST", "America/Los_Angeles", -8),
        ("PST", "Asia/Manila", 8), ("IST", "Asia/Kolkata", 5.5), ("CEST", "UTC", 2), ("Asia/Tokyo", "UTC", 9),
    ],
)  # fmt: skip
def test_a_zones_name_means_what_it_means_in_the_timezone(load, name, zone, hours):
    meant = (calendar.timegm((2024, 7, 1, 12, 0, 0)) - int(hours * 3600)) * 10**6
    for pattern in (None, "%d %b %Y %H:%M %Z"):
        load.text(times(f"1 Jul 2024 12:00 {name}"), timezone=zone, time_format=pattern)
        assert load.events("time") == [meant]


def test_names_tell_the_repeated_hour_apart(load):
    content = times("2024-11-03 01:30 PDT", "2024-11-03 01:30 (PST)")
    assert load.text(content, timezone="America/Los_Angeles", time_unit="hour").warnings == ()
    assert steps(load) == [0, 1]


@pytest.mark.parametrize(("name", "zone"), [("BST", None), ("CST", "America/New_York"), ("IST", "Europe/Berlin")])
def test_an_ambiguous_name_is_refused(load, name, zone):
    assert f"{name} could be" in load.refusal(times(f"2024-01-01 10:00 {name}"), timezone=zone)


def test_bst_is_no_timezone(load):
    assert "Europe/London" in load.refusal(times("2024-01-01"), timezone="BST")


DATES = [
    "%Y-%m-%d", "%Y/%m/%d", "%Y.%m.%d", "%Y%m%d", "%d.%m.%Y", "%d/%m/%Y", "%m/%d/%Y", "%m/%d/%y", "%d-%b-%y",
    "%b %d, %Y", "%d %B %Y", "%a %b %d %Y", "%b %d", "%d %b", "%d-%b", "%m-%d", "%m.%d", "%d.%m.", "%d/%m", "%a %b %d",
    "%d/%b/%Y", "%Y-%m", "%b %Y",
]  # fmt: skip
CLOCKS = ["%H:%M:%S", "%H:%M", "%H.%M.%S", "%I:%M:%S %p", "%H:%M:%S.%f", "%H:%M:%S,%f", "%H%M%S"]


@settings(max_examples=60)
@given(
    st.sampled_from(DATES),
    st.sampled_from([" ", " ", "T", ", ", ":", "-", "_"]),
    st.sampled_from(CLOCKS),
    st.lists(st.integers(0, 150 * 86400), min_size=1, max_size=4).map(sorted),
    st.integers(1970, 2060),
)
def test_a_written_time_is_read_back_exactly_or_refused(load, date, between, clock, seconds, year):
    if date in ("%Y-%m", "%b %Y") and between != " ":
        return  # 2024-03-10:05:41 is a date of its own
    meant = [datetime(year, 7, 1) + timedelta(seconds=count) for count in seconds]
    meant = [stamp if "%S" in clock else stamp.replace(second=0) for stamp in meant]
    try:
        load.text(times(*(stamp.strftime(date + between + clock) for stamp in meant)), year=year)
    except InputError:
        return
    assert stamps(load) == list(map(str, meant))
