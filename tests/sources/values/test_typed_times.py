"""What typed sources know of their times: a zone, an epoch."""

import sqlite3
from datetime import UTC, datetime

import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
import xlsxwriter

from umepi_db import InputError
from umepi_db.core.durations import parse_mtd

BERLIN = pl.DataFrame({"time": [datetime(2024, 3, 1)], "event": ["A"]}).with_columns(
    pl.col("time").dt.replace_time_zone("Europe/Berlin")
)


def saved(write):
    def source(path):
        write(path)
        return path

    return source


@pytest.mark.parametrize(
    "source",
    [
        lambda _: BERLIN,
        lambda _: BERLIN.lazy(),
        lambda _: BERLIN.to_pandas(),
        lambda _: BERLIN.to_arrow(),
        lambda _: pd.DataFrame({"time": pd.to_datetime(["2024-03-01 00:00+01:00"]), "event": ["A"]}),
        saved(BERLIN.write_parquet),
        saved(BERLIN.write_ipc),
    ],
)
def test_days_are_those_of_a_frames_own_zone(load, source):
    source = source(load.folder / "frame")
    assert load(source, time_unit="day").first_time == datetime(2024, 3, 1)
    assert load(source, time_unit="day", timezone="UTC").first_time == datetime(2024, 2, 29)


def test_int96_is_utc(load):
    path, table = load.folder / "spark.parquet", pa.table({"time": [datetime(2024, 3, 1, 23, 30)], "event": ["A"]})
    pq.write_table(table, path, use_deprecated_int96_timestamps=True, store_schema=False)
    assert load(path, timezone="Europe/Berlin").first_time == datetime(2024, 3, 2, 0, 30)
    assert load(path).first_time == datetime(2024, 3, 1, 23, 30)


def test_julian_days(load):
    meant = [datetime(2024, 3, 14, 10, 5, 41, 7000 * step) for step in range(100)]
    path = load.folder / "log.sqlite"
    with sqlite3.connect(path) as database:
        database.execute("CREATE TABLE log (time, event)")
        database.executemany("INSERT INTO log VALUES (julianday(?), 'A')", [(str(stamp),) for stamp in meant])
    database.close()
    for given in (None, "excel"):
        with pytest.raises(InputError, match="time_format='julian'"):
            load(path, table="log", time_format=given)
    load(path, table="log", time_format="julian")
    assert load.events("timestamp") == meant


@pytest.mark.parametrize(("from_1904", "serial"), [(False, 45365.5), (True, 43903.5)])
def test_serials_count_from_the_workbooks_epoch(load, from_1904, serial):
    with xlsxwriter.Workbook(path := load.folder / "book.xlsx", {"date_1904": from_1904}) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["time", "event"])
        sheet.write_row(1, 0, [serial, "A"])
    assert load(path, time_format="excel").first_time == datetime(2024, 3, 14, 12)


def test_integers_like_epochs_bring_the_format(load):
    milliseconds = int(datetime(2024, 3, 1, tzinfo=UTC).timestamp() * 1000)
    assert "time_format='epoch_ms'" in str(load.text(f"time,event\n{milliseconds},A\n"))
    with pytest.raises(InputError, match="time_format='epoch'"):
        parse_mtd("5min", None)
