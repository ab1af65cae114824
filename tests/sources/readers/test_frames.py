"""The types of polars, pandas and Arrow."""

import uuid
from datetime import datetime
from decimal import Decimal

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.feather
import pyarrow.parquet as pq
import pytest

from umepi_db import InputError

ID = uuid.UUID(int=7)


def frame(**columns):
    """One row, in the library that its given column is of."""
    (values,) = columns.values()
    make = (
        pl.DataFrame if isinstance(values, pl.Series) else pd.DataFrame if isinstance(values, pd.Series) else pa.table
    )
    return make({"time": [1], "event": ["A"]} | columns)


def objects(value):
    series = pd.Series([None], dtype=object)
    series.iat[0] = value
    return [pl.Series([value], dtype=pl.Object), series]


@pytest.mark.parametrize(
    ("values", "name"),
    [
        *((values, str(ID)) for values in [*objects(ID), pa.array([ID.bytes], pa.uuid())]),
        *((values, "B") for values in objects(b"B")),
        (pl.Series(["B"], dtype=pl.Categorical), "B"),
        (pl.Series(["B"], dtype=pl.Enum(["A", "B"])), "B"),
        (pl.Series([2**100], dtype=pl.Int128), str(2**100)),
        (pd.Series(["B"], dtype="category"), "B"),
        (pd.Series([7.0], dtype="category"), "7"),
        (pd.Series([ID], dtype="category"), str(ID)),
        (pd.Series(pd.cut([1], [0, 5])), "(0, 5]"),
        (pd.Series([pd.Period("2024-03")]), "2024-03"),
        (pd.Series([7], dtype="Sparse[int]"), "7"),
        (pa.array(["B"]).dictionary_encode(), "B"),
        (pa.array(['"B"'], pa.json_()), "B"),
        (pa.RunEndEncodedArray.from_arrays([1], ["B"]), "B"),
        (pa.ExtensionArray.from_storage(pa.opaque(pa.string(), "sku", "shop"), pa.array(["B"])), "B"),
    ],
)
def test_names(load, values, name):
    load(frame(event=values))
    assert load.events("event") == [name]


@pytest.mark.parametrize(
    "values",
    [
        *objects(Decimal("1.125")),
        *objects(np.float32(1.125)),
        pl.Series([1.125], dtype=pl.Float16),
        pd.Series([1.125], dtype="float16"),
        pd.Series([1.125], dtype="category"),
        pa.array([1.125]).cast(pa.float16()),
        pa.array([Decimal("1.125")], pa.decimal256(50, 3)),
        pd.Series([Decimal("1.125")], dtype=pd.ArrowDtype(pa.decimal256(50, 3))),
    ],
)
def test_numbers_are_numbers_under_any_decimal_mark(load, values):
    assert load(frame(utility=values), decimal=",").total_utility == Decimal("1.125")


@pytest.mark.parametrize(
    "values",
    [
        *(values for many in (["A"], ("A",), {"A"}, {"A": 1}) for values in objects(many)),
        pd.Series([np.array(["A", "B"])]),
        pd.Series([["A"]], dtype=pd.ArrowDtype(pa.list_(pa.string()))),
        pl.Series([["A"]]),
        pl.Series([{"a": 1}]),
        pa.array([["A"]]),
        pa.array(["[1]"], pa.json_()),
    ],
)
def test_several_values_are_no_name(load, values):
    with pytest.raises(InputError, match=r"Column 'event' .* is one value"):
        load(frame(event=values))


def test_a_tuple_is_a_sequence_key(load):
    load(frame(sequence=pd.Series([(1, "x")])))
    assert load.events("sequence") == ["(1, 'x')"]


@pytest.mark.parametrize("values", objects(object()))
def test_an_address_in_memory_is_no_name(load, values):
    with pytest.raises(InputError, match="address in memory"):
        load(frame(event=values))


ODD_ARROW = [
    pa.nulls(1),
    pa.array([1.5]).cast(pa.float16()),
    pa.array([Decimal(1)], pa.decimal256(50, 3)),
    pa.array([[None]]),
    pa.array([ID.bytes], pa.uuid()),
]


@pytest.mark.parametrize("values", [*ODD_ARROW, *objects(object()), pl.Series([None]), pd.Series([1j])])
def test_unused_columns_may_be_anything(load, values):
    assert load(frame(other=values)).rows == 1


@pytest.mark.parametrize("values", ODD_ARROW)
def test_unused_columns_of_streams_and_files_may_be_anything(load, values):
    table = frame(other=values)
    pq.write_table(table, parquet := load.folder / "odd.parquet")
    pyarrow.feather.write_feather(table, feather := load.folder / "odd.arrow")
    assert [load(source).rows for source in (table.to_reader(), parquet, feather)] == [1, 1, 1]


@pytest.mark.parametrize("values", [pl.Series([None]), pd.Series([None]), pa.nulls(1)])
def test_a_role_of_only_nulls_is_empty(load, values):
    assert load(frame(utility=values), empty_amount="zero").total_utility == 0


def test_categorical_times_keep_their_zone(load):
    times = pd.Series([pd.Timestamp("2024-03-01", tz="Europe/Berlin")], dtype="category")
    assert load(frame(time=times), time_unit="day").first_time == datetime(2024, 3, 1)


def test_column_names(load):
    load(pd.DataFrame([[1, "A", 0, 0]], columns=[0, 1, "x", "x"]), time="0", event="1")
    assert load.events() == [(1, "A", "1")]
    with pytest.raises(InputError, match="more than one column"):
        load(pd.DataFrame([[1, "A", "B"]], columns=["time", "event", "event"]))
    for make in (pl.DataFrame, pd.DataFrame, pa.table):
        load(make({"time": [1], "ID": ["s"], "id": ["e"]}), sequence="ID", event="id")
        assert load.events("sequence, event") == [("s", "e")]


def test_json_in_duckdb_is_read_as_its_values(load):
    load(query="""SELECT 1 AS time, '{"a": "B"}'::JSON -> 'a' AS event, '1.125'::JSON AS utility""", decimal=",")
    assert load.events() == [(1, "B", "1.125")]
