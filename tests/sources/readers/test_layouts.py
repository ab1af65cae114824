"""Folders, files with no header, merged cells, zstd and Arrow IPC."""

import io

import polars as pl
import pyarrow as pa
import pytest
import xlsxwriter
from hypothesis import given, settings
from hypothesis import strategies as st

from umepi_db import InputError

FRAME = pl.DataFrame({"time": [1, 2], "event": ["A", "B"]})


def tree(load, files):
    for name, content in files.items():
        (load.folder / "t" / name).parent.mkdir(parents=True, exist_ok=True)
        load.write(f"t/{name}", content)
    return load.folder / "t"


def written(write, **options):
    write(buffer := io.BytesIO(), **options)
    return buffer.getvalue()


def test_folder_names_are_columns(load):
    parts = {
        "shop=a%2Fb/day=2024-03-01/part-0": "time,event\n10:00,tea\n,\n",
        "shop=007/day=2024-03-02/part-0": written(pl.DataFrame({"time": ["11:00"], "event": ["jam"]}).write_parquet),
        "shop=007/day=2024-03-02/part-1": "",
        "shop=__HIVE_DEFAULT_PARTITION__/day=2024-03-02/part-0": "time,event\n10:00,tea\n,\n",
    }
    folder = tree(load, parts | dict.fromkeys(["_SUCCESS", ".part-0.crc", "_temporary/0/part-0"], "junk"))
    for source in (folder, f"{folder}/shop=*"):
        assert load(source, sequence="shop", time="day,time").set_aside == {"empty sequence": 1}
        assert load.events("sequence, timestamp::VARCHAR, event") == [
            ("007", "2024-03-02 11:00:00", "jam"),
            ("a/b", "2024-03-01 10:00:00", "tea"),
        ]


def test_a_files_own_column_wins_and_unused_keys_are_named(load):
    summary = load(tree(load, {"event=A/time=9/shop=x/part.csv": "time,note\n1,n\n"}))
    assert load.events() == [(1, "A", "1")] and "unused columns: shop" in str(summary)


@pytest.mark.parametrize(
    ("files", "cause"), [({"_SUCCESS": "x"}, "no files"), ({"_delta_log/0.json": "{}", "a.csv": "x"}, "Delta")]
)
def test_folders_that_are_refused(load, files, cause):
    with pytest.raises(InputError, match=cause):
        load(tree(load, files))


def test_a_sequence_for_each_file(load):
    folder = tree(load, {"a.csv": "time,event\n1,A\n5,B\n", "b.csv": "time,event\n2,C\n"})
    assert "sequence_per_file=True" in load(folder).warnings[0]
    tree(load, {"c.csv": "time,event\n2,C\n"})
    with pytest.raises(InputError, match="sequence_per_file=True"):
        load(folder)
    load(folder, sequence_per_file=True)
    assert load.events("sequence[-5:], event") == [("a.csv", "A"), ("a.csv", "B"), ("b.csv", "C"), ("c.csv", "C")]


def test_lines_count_anew_in_each_sequence(load):
    load([load.write("a.txt", "1\n2\n"), load.write("b.txt", "3\n")], sequence_per_file=True)
    assert load.events("event, time") == [("1", 1), ("2", 2), ("3", 1)]


@pytest.mark.parametrize(
    "content", ["1,2,3\n4,5,6\n", "1;2;3,0\n4;5;6,0\n", "\n1  2 3\n\n4 5   6\n", "1\t2\t3\n4\t5\t6"]
)
def test_no_header(load, content):
    load.text(content, no_header=True, time="1", event="2", utility="3")
    assert load.events() == [(1, "2", "3"), (4, "5", "6")]


def test_no_header_is_named_where_it_helps_and_refused_where_it_cannot(load):
    assert "no_header=True" in load.refusal("x,A\ny,B\n", time="1", event="2")
    assert "no_header=True` applies" in load.refusal('{"time": 1, "event": "A"}', "a.json", no_header=True)


def test_merged_cells_apply_to_every_row(load):
    with xlsxwriter.Workbook(path := load.folder / "book.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.merge_range("B2:D2", "Orders")
        sheet.write_row("B3", ["sequence", "time", "event"])
        sheet.merge_range("B4:B6", "c1")
        sheet.merge_range("C4:C5", "1")
        sheet.write_column("C6", [2, 3])
        sheet.write_column("D4", "ABCD")
    load(path)
    assert load.events("sequence, time, event") == [("c1", 1, "A"), ("c1", 1, "B"), ("c1", 2, "C")]
    assert load.rejects() == [(7, "empty sequence")]


PACKED = {
    "zstd": pa.compress(b'time,event\r\n1,"A"\r\n2,B', "zstd", asbytes=True),
    "ipc": written(FRAME.write_ipc, compression="lz4"),
    "stream": written(FRAME.write_ipc_stream),
}


@pytest.mark.parametrize("content", PACKED.values(), ids=PACKED)
def test_zstd_and_arrow(load, content):
    load.text(content, "data")
    assert load.events("time, event") == FRAME.rows()
    assert "Cannot" in load.refusal(content[: len(content) // 2], "data")


def test_an_arrow_stream_may_be_cut_between_batches(load):
    assert "cut short" in load.text(PACKED["stream"][:-8], "data").warnings[0]


@settings(max_examples=40)
@given(st.sampled_from(list(PACKED.values())), st.integers(8, 10_000), st.integers(0, 255))
def test_a_damaged_byte_loads_or_is_an_input_error(load, content, at, byte):
    damaged = bytearray(content)
    damaged[at % len(content)] = byte
    try:
        assert load.text(bytes(damaged), "data").rows <= 3
    except InputError as error:
        assert "\n" not in str(error)
