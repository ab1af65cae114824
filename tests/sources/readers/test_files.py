"""Finding and unpacking files."""

import gzip
import io
import sqlite3
import sys

import polars as pl
import pytest

from umepi_db import InputError

if sys.version_info >= (3, 14):
    from compression import zstd
else:
    from backports import zstd

TEXT = "time,event\r\n1,Café\r\n2,B\r\n"
FRAME = pl.DataFrame({"time": [1, 2], "event": ["Café", "B"]})
SKIPPABLE = b"\x50\x2a\x4d\x18\x04\0\0\0skip"


def parquet():
    FRAME.write_parquet(buffer := io.BytesIO())
    return buffer.getvalue()


def write_tree(load, files):
    for name, content in files.items():
        (load.folder / name).parent.mkdir(parents=True, exist_ok=True)
        load.write(name, content)


@pytest.mark.parametrize(
    "content", [TEXT.encode(), TEXT.encode("utf-16"), TEXT.encode("cp1252"), parquet()], ids=range(4)
)
def test_zstd_gives_the_very_bytes(load, content):
    frames = SKIPPABLE + zstd.compress(content[:9]) + SKIPPABLE + zstd.compress(content[9:]) + SKIPPABLE
    load.text(frames, "data.zst")
    assert load.events("time, event") == FRAME.rows()
    assert "count it twice" in load.refusal(content, append=True)


@pytest.mark.parametrize("pack", [zstd.compress, gzip.compress])
def test_a_huge_line_is_refused_before_it_is_all_unpacked(load, pack):
    packed = pack(b"time,event\n1,") + 40 * pack(b"x" * 2**20) + b"damage that must not be reached"
    assert "is longer than the limit" in load.refusal(packed)


def test_packed_xml_needs_no_line_ends(load):
    event = '<event><string key="concept:name" value="A"/></event>'
    load.text(zstd.compress(f"<log><trace>{event}{' ' * 18_000_000}</trace></log>".encode()))
    assert load.events("event") == ["A"]


@pytest.mark.parametrize("pattern", ["d/*", "d/**"])
def test_a_glob_reads_the_folders_that_it_matches(load, pattern):
    write_tree(load, {"d/1.csv": "time,event\n1,A\n", "d/more/deep/2.csv": "time,event\n2,B\n", "d/logs/_SUCCESS": ""})
    (load.folder / "d" / "empty").mkdir()
    assert len(load(load.folder / pattern).sources) == 2
    assert load.events() == [(1, "A", "1"), (2, "B", "1")]


@pytest.mark.parametrize("log", ["_delta_log/0.json", ".hoodie/hoodie.properties", "metadata/v1.metadata.json"])
def test_no_part_of_a_table_format_is_loaded(load, log, monkeypatch):
    write_tree(load, {f"t/{log}": "{}", "t/data/shop=a/1.parquet": parquet(), "t/data/shop=b/2.parquet": parquet()})
    monkeypatch.chdir(load.folder / "t" / "data")
    for source in (".", "shop=a", "*/*.parquet", "../**/*.parquet", ["shop=a/1.parquet", "shop=b/2.parquet"]):
        with pytest.raises(InputError, match="Delta, Hudi or Iceberg"):
            load(source)
    assert load("shop=a/1.parquet").rows == 2


@pytest.mark.parametrize(
    "address", ["ann:opensesame@db/shop", "//ann:opensesame@db:5432", "postgresql:ann:open/sesame@db", ":opensesame@db"]
)
def test_an_address_without_its_scheme_is_not_repeated(load, address):
    for arguments in ({"source": address, "table": "t"}, {"source": FRAME, "utilities": address}):
        with pytest.raises(InputError, match="postgresql://user:password@host") as raised:
            load(**arguments)
        assert "sesame" not in str(raised.value)


def test_files_may_be_called_like_an_address(load):
    load.write("a:b@c.csv", TEXT)
    assert load(load.folder / "a:b@c.csv").rows == load(load.folder / "a:b@*.csv").rows == 2


@pytest.mark.parametrize("name", ["a\rb", "a\r\nb"])
def test_a_carriage_return_in_the_first_row(load, name):
    with sqlite3.connect(load.folder / "a.db") as database:
        database.execute("CREATE TABLE t AS SELECT 1 AS time, ? AS event", [name])
    database.close()
    pl.DataFrame({"time": [1], "event": [name]}).write_excel(load.folder / "a.xlsx")
    escaped = name.replace("\r", "&#13;").replace("\n", "&#10;")
    load.write("a.xes", f'<log><trace><event><string key="concept:name" value="{escaped}"/></event></trace></log>')
    for file, options in {"a.db": {"table": "t"}, "a.xlsx": {}, "a.xes": {}}.items():
        load(load.folder / file, **options)
        assert load.events("event") == [name]
