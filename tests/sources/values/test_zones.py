"""Names of zones in times, .NET's dates, and midnights on both sides of a change of the clocks."""

import sys
import zoneinfo
from datetime import UTC, datetime, timedelta

import polars as pl
import pytest

from umepi_db import ResourceError

PATTERN = "%Y-%m-%d %H:%M:%S %Z"
ROME = zoneinfo.ZoneInfo("Europe/Rome")


def times(*texts):
    return pl.DataFrame({"time": texts, "event": [str(at) for at in range(len(texts))]})


@pytest.mark.parametrize("spelling", ["2020-07-01 15:00:00 {}", "Jul 1, 2020 3:00 PM {}", "Wed Jul 1 15:00:00 {} 2020"])
def test_every_place_is_understood(load, spelling):
    known = {name for (name,) in load.rows("SELECT name FROM pg_timezone_names()")}
    places = sorted(name for name in zoneinfo.available_timezones() & known if "/" in name)
    load(times(*map(spelling.format, places)))
    expected = [datetime(2020, 7, 1, 15, tzinfo=zoneinfo.ZoneInfo(place)).astimezone(UTC) for place in places]
    read = [stamp.replace(tzinfo=UTC) for _, stamp in load.events("event::INTEGER, timestamp")]
    assert len(places) > 400 and dict(zip(places, read, strict=True)) == dict(zip(places, expected, strict=True))


@pytest.mark.parametrize("name", ["ECT", "ect", "ACT", "BET", "VST"])
@pytest.mark.parametrize("options", [{"time_format": PATTERN}, {}])
def test_a_name_that_only_java_knows_is_not_guessed(load, name, options):
    assert f"{name.upper()} is not the name of one" in load.refusal(
        f"time,event\n2024-07-01 12:00:00 {name},A\n", **options
    )


def test_the_advice_on_such_a_name_works(load):
    load(times("2024-07-01 12:00:00 ECT"), time_format=PATTERN.replace("%Z", "ECT"), timezone="America/Guayaquil")
    assert load.events("make_timestamp(time)") == [datetime(2024, 7, 1, 17)]


@pytest.fixture
def no_system_zones():
    """As on Windows."""
    zoneinfo.reset_tzpath([])
    zoneinfo.ZoneInfo.clear_cache()
    yield
    zoneinfo.reset_tzpath()


def test_a_machine_without_zones_needs_tzdata(load, no_system_zones, monkeypatch):
    summer = times("2024-07-01 12:00:00 BST")
    with monkeypatch.context() as without_tzdata:
        for module in ["tzdata", *(name for name in sys.modules if name.startswith("tzdata."))]:
            without_tzdata.setitem(sys.modules, module, None)
        with pytest.raises(ResourceError, match="pip install tzdata"):
            load(summer, timezone="Europe/London")
        load(times("2024-07-01 12:00:00 PDT"))
        assert load.events("timestamp") == [datetime(2024, 7, 1, 19)]


@pytest.mark.parametrize(
    ("text", "instant"),
    [
        ("/Date(1710407101000)/", datetime(2024, 3, 14, 9, 5, 1)),
        (r"\/Date(1710407101250+0100)\/", datetime(2024, 3, 14, 9, 5, 1, 250000)),
        (" /Date(-1000-0500)/", datetime(1969, 12, 31, 23, 59, 59)),
    ],
)
def test_dates_of_dotnet_are_instants(load, text, instant):
    load(times(text), timezone="Asia/Tokyo")
    assert load.events("make_timestamp(time)") == [instant]


def test_a_dotnet_date_past_every_year_is_unreadable(load):
    assert "line 3" in load.refusal("time,event\n/Date(0)/,A\n/Date(999999999999999)/,B\n")


MIDNIGHTS = [datetime(2023, 9, 15, tzinfo=ROME) + timedelta(days=3 * step) for step in range(21)]


@pytest.mark.parametrize(
    ("values", "options"),
    [
        ([MIDNIGHTS[0].isoformat(), MIDNIGHTS[-1].isoformat()], {}),
        ([MIDNIGHTS[0], MIDNIGHTS[-1]], {}),
        (["2023-09-15", "2023-11-14"], {"timezone": "Europe/Rome", "time_unit": "hour"}),
        ([int(day.timestamp()) for day in MIDNIGHTS[::20]], {"timezone": "Europe/Rome", "time_format": "epoch"}),
        ([day.astimezone(UTC).isoformat() for day in MIDNIGHTS], {}),
    ],
)
def test_midnights_over_a_clock_change(load, values, options):
    (warning,) = load(times(*values), **options).warnings
    assert "time_unit='day'" in warning
    assert not load(times(*values), **options | {"time_unit": "day", "timezone": "Europe/Rome"}).warnings
    assert max(load.events("time")) - min(load.events("time")) == 60


@pytest.mark.parametrize(
    "values",
    [
        ["2023-07-01T00:00:00+02:00", "2023-08-01T00:00:00+02:00"],
        ["2023-09-15T00:00:00+02:00", "2023-11-14T00:00:01+01:00"],
        [f"2023-07-{day:02}T0{8 + day % 2}:00:00Z" for day in range(1, 30)],
    ],
)
def test_other_times_get_no_such_warning(load, values):
    assert not load(times(*values)).warnings


def test_tzdata_stands_in_for_the_zones_of_the_system(load, no_system_zones):
    pytest.importorskip("tzdata")
    load(times("2024-07-01 12:00:00 BST"), timezone="Europe/London")
    assert load.events("make_timestamp(time)") == [datetime(2024, 7, 1, 11)]
