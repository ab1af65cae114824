"""The periods of pandas, in frames and in files."""

import calendar
import json
from datetime import datetime

import duckdb
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from facts import assert_mentions

from umepi_db import InputError
from umepi_db.runtime.templates import Sql
from umepi_db.sources.readers import periods

from .test_arrow import ipc

pytestmark = pytest.mark.filterwarnings("ignore:.*(BDay|PeriodDtype.B.):FutureWarning")

OLD_SPELLINGS = {"A-JUN": "Y-JUN", "A": "Y", "H": "h", "15T": "15min", "S": "s", "L": "ms", "U": "us", "N": "ns"}
FREQUENCIES = [
    *(f"{unit}-{month.upper()}" for unit in "YQ" for month in calendar.month_abbr[1:]),
    *(f"W-{day.upper()}" for day in calendar.day_abbr),
    *("M", "2M", "2Q", "2W", "B", "D", *OLD_SPELLINGS.values()),
]


@pytest.mark.parametrize("as_start", [True, False])
def test_every_frequency_is_read_as_pandas_reads_it(as_start):
    for spelled in [*FREQUENCIES, *OLD_SPELLINGS]:
        text = periods._text(Sql("range"), spelled, as_start=as_start)
        texts = [each for (each,) in duckdb.sql(f"SELECT {text} FROM range(-12, 60)").fetchall()]
        expected = [pd.Period(ordinal=ordinal, freq=OLD_SPELLINGS.get(spelled, spelled)) for ordinal in range(-12, 60)]
        if as_start and spelled[0] not in "YA":
            assert list(map(pd.Timestamp, texts)) == [period.start_time for period in expected], spelled
        else:
            assert texts == list(map(str, expected)), spelled


def of_ordinals(ordinals, frequency):
    """As pyarrow reads periods when pandas is not there."""
    marks = {"ARROW:extension:name": "pandas.period", "ARROW:extension:metadata": json.dumps({"freq": frequency})}
    return pa.table([ordinals, ["A"]], pa.schema([pa.field("time", pa.int64(), metadata=marks), ("event", pa.utf8())]))


def sources(load, table):
    pq.write_table(table, parquet := load.folder / "data.parquet")
    files = [load.write(new.__name__, ipc(table, new)) for new in (pa.ipc.new_file, pa.ipc.new_stream)]
    return [table, parquet, *files, pl.from_arrow(table), pl.from_arrow(table).lazy()]


@pytest.mark.parametrize(
    ("frequency", "start", "name"),
    [
        ("Q-NOV", datetime(2024, 3, 1), "2024Q2"),
        ("W-TUE", datetime(2024, 3, 13), "2024-03-13/2024-03-19"),
        ("M", datetime(2024, 3, 1), "2024-03"),
        ("h", datetime(2024, 3, 14, 9), "2024-03-14 09:00"),
    ],
)
def test_a_period_is_its_start_as_a_time_and_its_text_as_a_name(load, frequency, start, name):
    values = pd.PeriodIndex(["2024-03-14 09:05", None], freq=frequency)
    frame = pd.DataFrame({"time": values, "event": values})
    table = pa.Table.from_pandas(frame)
    frames = [frame, frame.astype(object), frame.astype("category"), table.to_pandas(types_mapper=pd.ArrowDtype)]
    encoded = pa.table(dict.fromkeys(frame, pa.DictionaryArray.from_arrays([0, None], pa.array(values.array))))
    for source in (*frames, *sources(load, table), encoded, load.write("encoded", ipc(encoded))):
        load(source, skip_bad_rows=True)
        assert load.events("timestamp, event") == [(start, name)]


def test_periods_of_an_old_pandas(load):
    for source in sources(load, of_ordinals([54], "A-DEC")):
        assert load(source).first_time == 2024


def test_years_are_integers_unless_their_format_is_given(load):
    frame = pd.DataFrame({"time": [pd.Period("2024")], "event": ["A"]})
    for source in (frame, pa.Table.from_pandas(frame)):
        assert load(source).first_time == 2024
        assert load(source, time_format="%Y").first_time == datetime(2024, 1, 1)


def test_an_unknown_frequency_is_refused(load):
    with pytest.raises(InputError) as raised:
        load.text(ipc(of_ordinals([54], "Q-XYZ")), "data")
    assert_mentions(str(raised.value), "'time'", "Q-XYZ", "frequency")


def test_periods_are_suggested_as_the_time(load):
    frame = pd.DataFrame({"x": pd.period_range("2020", periods=12, freq="Q"), "product": ["tea", "jam"] * 6})
    for source in (frame, *sources(load, pa.Table.from_pandas(frame))):
        with pytest.raises(InputError, match="Likely: `time='x'"):
            load(source)


def test_joined_streams_each_have_their_frequency(load):
    load.text(ipc(of_ordinals([648], "M")) + ipc(of_ordinals([54], "Q-DEC")), "data")
    assert load.events("timestamp") == [datetime(1983, 7, 1), datetime(2024, 1, 1)]
    numbers = pa.table({"time": [54], "event": ["A"]})
    assert_mentions(load.refusal(ipc(of_ordinals([54], "M")) + ipc(numbers), "data"), "periods", "numbers")
