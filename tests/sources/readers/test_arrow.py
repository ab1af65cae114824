"""Arrow IPC files and streams, and the Arrow schema in a Parquet file."""

import io
import random
import uuid
from datetime import datetime
from decimal import Decimal

import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from umepi_db import InputError
from umepi_db.sources.readers import arrow_messages

KEY = uuid.UUID("00112233-4455-6677-8899-aabbccddeeff")
ODD = {
    "wide": pa.array([Decimal(1)], pa.decimal256(50, 2)),
    "interval": pa.array([(1, 2, 3)], pa.month_day_nano_interval()),
    "runs": pa.RunEndEncodedArray.from_arrays([1], ["a"]),
    "sparse": pa.UnionArray.from_sparse(pa.array([0], pa.int8()), [pa.array([1]), pa.array(["a"])]),
    "dense": pa.UnionArray.from_dense(pa.array([0], pa.int8()), pa.array([0], pa.int32()), [pa.array([1])]),
    "list view": pa.array([["long enough to need a buffer"]], pa.list_view(pa.string_view())),
    "offset": pa.array([1], pa.timestamp("us", "+05:30")),
    "map": pa.array([[("a", 1)]], pa.map_(pa.string(), pa.int8())),
    "nested dictionary": pa.array([{"a": "x"}], pa.struct({"a": pa.dictionary(pa.int8(), pa.string())})),
    "nothing": pa.nulls(1),
    "pair": pa.array([[1, 2]], pa.list_(pa.int8(), 2)),
    "view": pa.array(["long enough to need a buffer"], pa.string_view()),
    "short view": pa.array(["a"], pa.string_view()),
}


def ipc(table, new=pa.ipc.new_stream, **options):
    with new(buffer := io.BytesIO(), table.schema, options=pa.ipc.IpcWriteOptions(**options)) as writer:
        writer.write(table)
    return buffer.getvalue()


@pytest.mark.parametrize("new", [pa.ipc.new_stream, pa.ipc.new_file])
@pytest.mark.parametrize("compression", [None, "zstd"])
def test_unused_columns_may_have_any_type(load, capfd, new, compression):
    event = pa.array(["tea"]).dictionary_encode()
    key = pa.array([KEY.bytes], pa.uuid())
    table = pa.table({**ODD, "event": event, "again": ODD["runs"], "time": [7], "key": key})
    load.text(content := ipc(table, new, compression=compression), "data", sequence="key")
    assert load.events("sequence, time, event") == [(str(KEY), 7, "tea")]
    assert load.text(content, "data").rows == 1
    assert "panicked" not in capfd.readouterr().err


@pytest.mark.parametrize("name", ["wide", "runs", "sparse", "map"])
def test_a_used_column_of_such_a_type_is_named(load, name):
    assert f"Column {name!r}" in load.refusal(ipc(pa.table({**ODD, "time": [1]})), "data", event=name)


def test_what_only_polars_writes(load):
    frame = pl.DataFrame({"event": ["a", "b"], "time": [1, 2]}, {"event": pl.Categorical, "time": pl.Int128})
    frame.lazy().sink_ipc(load.folder / "data")
    load(load.folder / "data")
    assert load.events("event, time") == frame.rows()


def test_every_stream_of_a_file_is_read(load):
    first, second = (
        pa.table({"time": [time], "event": pa.array([event]).dictionary_encode()}) for time, event in enumerate("AB")
    )
    for content in (ipc(first) + ipc(second), ipc(first)[:-8] + ipc(second)):
        load.text(content, "data")
        assert load.events("time, event") == [(0, "A"), (1, "B")]
    assert "different columns" in load.refusal(ipc(first) + ipc(second.select([1, 0])), "data")
    assert "something else" in load.refusal(ipc(first) + b"more", "data")
    assert "several files" in load.refusal(ipc(first, pa.ipc.new_file) + ipc(second, pa.ipc.new_file), "data")


def test_each_column_keeps_its_own_zone(load):
    late = pa.array([datetime(2024, 1, 1, 23, 30)], pa.timestamp("us"))
    zones = {"time": "Europe/Berlin", "seen": "+05:30", "west": "-05:00"}
    table = pa.table({"event": ["A"], **{name: late.cast(pa.timestamp("us", zone)) for name, zone in zones.items()}})
    pq.write_table(table, load.folder / "a.parquet")
    for path in (load.folder / "a.parquet", load.write("a.arrow", ipc(table, pa.ipc.new_file))):
        assert load(path, time_unit="day").first_time == datetime(2024, 1, 2)
        assert load(path, time="west").first_time == datetime(2024, 1, 1, 18, 30)
        assert "+05:30" in load(path, time="seen").warnings[0]


@pytest.mark.parametrize("new", [pa.ipc.new_stream, pa.ipc.new_file])
def test_damaged_messages_raise_only_what_the_reader_expects(new):
    content, chance, refused = ipc(pa.table(ODD), new), random.Random(7), 0
    for _ in range(600):
        damaged = bytearray(content[: chance.choice([None, None, None, chance.randrange(len(content))])] or b"\xff")
        for _ in range(chance.randrange(1, 4)):
            damaged[chance.randrange(len(damaged))] = chance.choice([0, 1, 127, 255, chance.randrange(256)])
        try:
            for stream in arrow_messages.streams(bytes(damaged)):
                stream.write(written := io.BytesIO(), range(0, len(stream.fields()), 2))
                assert written.tell() < 2 * len(content)
        except (ValueError, arrow_messages.struct.error):
            refused += 1
    assert 100 < refused < 600


def test_nesting_has_a_limit(load, monkeypatch):
    monkeypatch.setattr(arrow_messages, "DEEPEST", 1)
    with pytest.raises(InputError, match="nested over 1 deep"):
        load.text(ipc(pa.table({"time": [1], "event": ["A"], "deep": [[[1]]]})), "data")
