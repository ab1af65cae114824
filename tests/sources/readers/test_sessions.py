"""The user's SQL runs under the user's settings, and our reading depends on none of them."""

import os
import subprocess
import sys
from datetime import datetime
from urllib.parse import quote

import duckdb
import pytest

EVE = """
CREATE TABLE t (ts TIMESTAMPTZ, event TEXT);
INSERT INTO t VALUES ('2024-01-01 03:00+00', 'eve'), ('2024-01-02 03:00+00', 'new year');
"""
BY_DAY = "SELECT ts::date AS time, event FROM t WHERE ts >= '2024-01-01'"
IN_NEW_YORK = [(datetime(2024, 1, 1), "new year")]


def under(postgres, **settings):
    return postgres.url + quote("".join(f" -c{name}={value}" for name, value in settings.items()))


def test_postgres_keeps_its_zone(load, postgres):
    postgres.execute(EVE)
    url = under(postgres, TimeZone="America/New_York")
    assert not load(url, query=BY_DAY).warnings
    assert load.events("timestamp, event") == IN_NEW_YORK
    assert load(url, table="t", time="ts").first_time == datetime(2024, 1, 1, 3)


def test_days_of_utc_in_a_session_of_another_zone_are_pointed_out(load, postgres):
    postgres.execute(EVE)
    load.connection.execute(EVE + "SET TimeZone = 'America/New_York'")
    for source in (under(postgres, TimeZone="America/New_York"), None):
        assert "America/New_York" in load(source, table="t", time="ts", time_unit="day").warnings[0]
        local = load(source, table="t", time="ts", time_unit="day", timezone="America/New_York")
        assert (local.first_time, local.warnings) == (datetime(2023, 12, 31), ())


def test_postgres_keeps_its_styles(load, postgres):
    url = under(postgres, DateStyle="German", extra_float_digits=-10)
    load(url, query="SELECT 1 AS time, concat('02.03.2024'::date, ' ', 1 / 3::float8) AS event")
    assert load.events("event") == ["02.03.2024 0.33333"]


@pytest.mark.parametrize("kind", ["date", "timestamp", "timestamptz"])
def test_postgres_values_ignore_its_styles(load, postgres, kind):
    postgres.execute(
        f"""CREATE DOMAIN moment AS {kind}; CREATE TABLE "t\\" AS SELECT '2024-03-02 00:00+00'::moment AS time,
        'A'::bytea AS event, 1234567.125::float8 AS utility, 0.1::float4 AS quantity, 17850::float8 AS sequence"""
    )
    styles = {"DateStyle": "SQL,DMY", "TimeZone": "Asia/Kolkata", "extra_float_digits": -10, "bytea_output": "escape"}
    load(under(postgres, standard_conforming_strings="off", **styles), table="t\\")
    expected = ("17850", datetime(2024, 3, 2), "\\x41", "0.1", "1234567.125")
    assert load.events("sequence, timestamp, event, quantity, utility") == [expected]


def test_a_duckdb_file_is_queried_in_the_loads_zone(load):
    with duckdb.connect(path := load.folder / "shop.duckdb") as connection:
        connection.execute(EVE)
    load(path, query=BY_DAY, timezone="America/New_York")
    assert load.events("timestamp, event") == IN_NEW_YORK
    with duckdb.connect(path):
        load(path, query=BY_DAY.replace("event", "'again' AS event"), append=True)
    assert load.events("timestamp, event") == [(datetime(2024, 1, 1), "again"), *IN_NEW_YORK]
    assert load(path, query=BY_DAY).rows == 2


def test_a_callers_connection_keeps_its_zone(load):
    load.connection.execute(EVE + "SET TimeZone = 'America/New_York'")
    load(query=BY_DAY)
    assert load.events("timestamp, event") == IN_NEW_YORK


@pytest.mark.parametrize(
    "setting",
    [
        "Calendar = 'buddhist'",
        "Calendar = 'japanese'",
        "default_collation = 'nocase'",
        "default_order = 'DESC'",
        "integer_division = true",
        "preserve_identifier_case = false",
        "disable_timestamptz_casts = true",
    ],
)
@pytest.mark.parametrize("kind", ["TIMESTAMPTZ", "TIMESTAMPTZ_NS"])
def test_a_callers_settings_change_no_value(load, setting, kind):
    load.connection.execute(
        f"CREATE TABLE t AS SELECT '2024-03-02 10:00+00'::{kind} AS time, unnest(['a', 'A']) AS event, 1.5 AS utility;"
        f"SET TimeZone = 'Asia/Tokyo'; SET GLOBAL {setting}"
    )
    for source in ({"table": "t"}, {"source": load.connection.table("t")}):
        summary = load(**source)
        assert (summary.first_time, summary.event_types, summary.total_utility) == (datetime(2024, 3, 2, 10), 2, 3)


def test_the_machines_calendar_changes_no_year(tmp_path):
    (path := tmp_path / "log.csv").write_text("time,event\n2024-03-02 10:00Z,A\n")
    script = "import sys, umepi_db; print(umepi_db.connect().load(sys.argv[1], timezone='Asia/Bangkok').first_time)"
    thai = os.environ | {"LC_ALL": "th_TH.UTF-8"}
    shown = subprocess.run([sys.executable, "-c", script, path], env=thai, capture_output=True, text=True, check=True)
    assert shown.stdout.strip() == "2024-03-02 17:00:00"
