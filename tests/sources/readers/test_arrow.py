"""Arrow IPC files and streams, and the Arrow schema in a Parquet file."""

import io
import random
import struct
import uuid
from datetime import datetime
from decimal import Decimal

import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from facts import assert_mentions

from umepi_db import InputError
from umepi_db.sources.readers import arrow_columns, arrow_messages

KEY = uuid.UUID("00112233-4455-6677-8899-aabbccddeeff")
NOON, LATER = datetime(2024, 3, 14, 12), datetime(2024, 3, 14, 12, 0, 0, 7)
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


def test_extension_types_keep_their_meaning(load):
    truth = pa.ExtensionArray.from_storage(pa.bool8(), pa.array([2], pa.int8()))
    load.text(ipc(pa.table({"time": [1], "event": pa.array(['"B"'], pa.json_()), "utility": truth})), "data")
    assert load.events() == [(1, "B", "1")]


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


@pytest.mark.parametrize("compression", [None, "lz4"])
@pytest.mark.parametrize(
    ("new", "dictionaries"),
    [
        (pa.ipc.new_file, ["A", "AB", "ABC"]),
        (pa.ipc.new_stream, ["A", "AB", "ABC"]),
        (pa.ipc.new_stream, ["XA", "B", "BC"]),
    ],
)
def test_a_dictionary_may_grow_or_be_replaced(load, new, dictionaries, compression):
    def batch(time, letters):
        event = pa.DictionaryArray.from_arrays([len(letters) - 1, None], list(letters))
        other = pa.DictionaryArray.from_arrays([0, 0], list(letters.lower()))
        return pa.record_batch({"other": other, "time": [time, time], "event": event})

    table = pa.Table.from_batches([batch(time, letters) for time, letters in enumerate(dictionaries)])
    load.text(ipc(table, new, emit_dictionary_deltas=True, compression=compression), "data")
    assert load.events("time, event") == [(0, "A"), (1, "B"), (2, "C")]
    assert [row for row, _ in load.rejects()] == [2, 4, 6]


@pytest.mark.parametrize("new", [pa.ipc.new_stream, pa.ipc.new_file])
def test_columns_after_unions_of_version_4(load, new):
    table = pa.table({**ODD, "time": [7], "event": ["tea"]})
    load.text(ipc(table, new, metadata_version=pa.ipc.MetadataVersion.V4), "data")
    assert load.events("time, event") == [(7, "tea")]


def test_the_zone_z_is_utc(load):
    table = pa.table({"time": pa.array([datetime(2024, 1, 1, 23, 30)], pa.timestamp("us", "Z")), "event": ["A"]})
    pq.write_table(table, load.folder / "a.parquet")
    for source in (table, load.folder / "a.parquet", load.write("a.arrow", ipc(table))):
        summary = load(source)
        assert (summary.first_time, summary.warnings) == (datetime(2024, 1, 1, 23, 30), ())
        assert load(source, timezone="Europe/Berlin").first_time == datetime(2024, 1, 2, 0, 30)


def joined(name, *columns):
    return b"".join(ipc(pa.table({"time": [1], "event": ["A"], name: values})) for values in columns)


@pytest.mark.parametrize(
    ("name", "first", "second"),
    [
        ("time", [1], [NOON]),
        ("time", [NOON], [1]),
        ("time", [NOON], pa.array([NOON], pa.timestamp("us", "UTC"))),
        ("time", [1], pa.array([1], pa.duration("s"))),
        ("event", [1], [True]),
        ("utility", [1.5], ["1,5"]),
    ],
)
def test_streams_of_different_types_are_refused(load, name, first, second):
    assert_mentions(load.refusal(joined(name, first, second), "data"), repr(name), "same type")


@pytest.mark.parametrize(
    ("name", "first", "second", "expected"),
    [
        ("time", pa.array([1], pa.int32()), [2**40], [1, 2**40]),
        ("event", ["A"], pa.array(["B"], pa.large_string()), ["A", "B"]),
        ("event", pa.array(["A"]).dictionary_encode(), pa.array(["B"], pa.string_view()), ["A", "B"]),
        ("event", pa.nulls(1), ["B"], ["B"]),
        ("event", [2**53 + 1], [7.0], ["7", str(2**53 + 1)]),
        ("utility", pa.array([0.1], pa.float32()), [0.2], ["0.3"]),
        ("time", [NOON.date()], [NOON], [NOON.replace(hour=0), NOON]),
        ("time", pa.array([NOON], pa.timestamp("s")), [LATER], [NOON, LATER]),
    ],
)
def test_streams_of_like_types_keep_their_values(load, name, first, second, expected):
    assert load.text(joined(name, first, second), "data").rows == 2
    assert load.events("timestamp" if isinstance(expected[0], datetime) else name) == expected


def test_streams_may_differ_in_an_unused_column_and_count_their_rows_on(load):
    assert load.text(joined("other", [1], [NOON]), "data").rows == 2
    load.text(joined("event", ["A"], pa.nulls(1), ["B"]), "data")
    assert load.rejects() == [(2, "empty event")]


FRAGILE = {
    "text": pa.array(["a", None, "long enough to need a buffer"]),
    "view": pa.array(["a", None, "long enough to need a buffer"], pa.string_view()),
    "dictionary": pa.array(["a", None, "b"]).dictionary_encode(),
    "decimal": pa.array([1, None, 3], pa.decimal128(9, 2)),
    "instant": pa.array([1, None, 3], pa.timestamp("s", "Z")),
    "nothing": pa.nulls(3),
}


@pytest.mark.parametrize("new", [pa.ipc.new_stream, pa.ipc.new_file])
@pytest.mark.parametrize("compression", [None, "lz4", "zstd"])
def test_damage_raises_only_what_the_reader_expects(capfd, new, compression):
    content, chance, refused = ipc(pa.table(FRAGILE), new, compression=compression), random.Random(7), 0
    for _ in range(500):
        damaged = bytearray(content[: chance.choice([None, None, None, chance.randrange(len(content))])] or b"\xff")
        for _ in range(chance.randrange(1, 4)):
            damaged[chance.randrange(len(damaged))] = chance.choice([0, 1, 127, 255, chance.randrange(256)])
        try:
            for stream in arrow_messages.streams(bytes(damaged)):
                for field in stream.fields:
                    if field.kind in ("text", "text view", "decimal", "timestamp", "null"):
                        arrow_columns.decode(stream, field)
        except (ValueError, struct.error, OSError, pl.exceptions.PolarsError):
            refused += 1
    assert 100 < refused < 500
    assert not capfd.readouterr().err


@pytest.mark.parametrize("size", [0, 2**45, 2**63])
def test_a_false_size_of_a_compressed_buffer_is_refused(load, capfd, size):
    content = ipc(pa.table({"time": [1, 2, 3], "event": list("abc")}), compression="zstd")
    offsets, false = (struct.pack("<Q", each) + b"\x28\xb5\x2f\xfd" for each in (16, size))
    assert "as Arrow IPC" in load.refusal(content.replace(offsets, false), "data")
    assert not capfd.readouterr().err


def test_an_unused_date_may_be_out_of_range(load, capfd):
    table = pa.table({"time": [1], "event": ["A"], "far": pa.array([2**31 - 2], pa.date32())})
    assert load.text(ipc(table), "data").rows == 1
    assert not capfd.readouterr().err


def test_nesting_has_a_limit(load, monkeypatch):
    monkeypatch.setattr(arrow_messages, "DEEPEST", 1)
    with pytest.raises(InputError, match="nested over 1 deep"):
        load.text(ipc(pa.table({"time": [1], "event": ["A"], "deep": [[[1]]]})), "data")
