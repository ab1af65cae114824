"""New, replaced and appended datasets, and the command."""

import gzip
import subprocess
import sys

import duckdb
import pytest
from facts import assert_mentions

import umepi_db
from umepi_db import InputError

FIRST = "sequence,time,event,utility\na,1,A,1\na,2,B,2\n"
SECOND = "sequence,time,event,utility\na,2,B,0.25\nb,2,C,4\n"
DAYS = "time,event\n2024-01-01T23:30:00Z,A\n"


def test_a_name_is_not_overwritten_unasked(load):
    load.text(FIRST)
    assert "append=True" in load.refusal(SECOND, replace=False)
    assert load.text(SECOND, replace=True).total_utility == 4.25
    assert load.rows("SELECT count(*) FROM umepi._events") == [(2,)]


def test_append_adds_up_and_keeps_ids_dense(load):
    load.text("sequence,time,event\nz,9,Z\n", dataset="other")
    load.text(FIRST, append=True)
    summary = load.text(SECOND, append=True)
    assert load.events("sequence, time, event, utility") == [
        ("a", 1, "A", "1"),
        ("a", 2, "B", "2.25"),
        ("b", 2, "C", "4"),
    ]
    assert (summary.sequences, summary.time_points, summary.event_types, summary.total_utility) == (2, 3, 3, 7.25)
    assert load.rows("SELECT point_id, event_id, units FROM umepi._events WHERE dataset_id = 2 ORDER BY ALL") == [
        (0, 0, 1), (1, 1, 2), (1, 1, 25), (2, 2, 400),
    ]  # fmt: skip


def test_the_same_content_is_not_loaded_twice(load):
    load.text(FIRST)
    assert "count it twice" in load.refusal(FIRST, append=True)
    assert "data.csv, so appending" in load.refusal(gzip.compress(FIRST.encode()), "copy.gz", append=True)
    with pytest.raises(InputError, match="very same content"):
        load([load.folder / "data.csv", load.folder / "copy.gz"])
    assert load.text(FIRST, append=True, event="sequence", sequence="sequence").event_types == 3


def test_append_inherits_the_unit_and_the_zone(load):
    load.text(DAYS, time_unit="day", timezone="Asia/Tokyo")
    load.text("time,event\n2024-01-02T10:00:00Z,B\n", append=True)
    assert load.events("time") == [19724, 19724]


@pytest.mark.parametrize(
    ("first", "second", "options", "cause"),
    [
        (DAYS, DAYS + "\n", {"time_unit": "hour"}, ("exact instants (UTC)", "load is in hours")),
        (DAYS, DAYS + "\n", {"timezone": "Asia/Tokyo"}, "(Asia/Tokyo)"),
        (DAYS, "time,event\n1,A\n", {}, "the dataset has dates"),
        ("time,event\n1,A\n", DAYS, {}, "time in plain integers"),
        (FIRST, "time,event\n1,A\n", {}, ("has sequences", "load has none")),
    ],
)
def test_an_append_that_does_not_fit_changes_nothing(load, first, second, options, cause):
    load.text(first)
    before = load.rows("FROM umepi._format, umepi.events ORDER BY ALL")
    assert_mentions(load.refusal(second, append=True, **options), cause)
    assert load.rows("FROM umepi._format, umepi.events ORDER BY ALL") == before


def test_a_failed_load_creates_and_changes_nothing(load):
    path, bad = load.folder / "new.duckdb", load.write("bad.csv", FIRST + "a,x,A,1\n")
    with pytest.raises(InputError):
        umepi_db.connect(path).load(bad)
    assert list(load.folder.iterdir()) == [bad]
    umepi_db.connect(path).load(load.write("good.csv", FIRST))
    before = path.read_bytes()
    with pytest.raises(InputError):
        umepi_db.connect(path).load(bad, replace=True)
    assert path.read_bytes() == before


def test_too_many_events_at_one_point(load, monkeypatch):
    monkeypatch.setattr("umepi_db.sources.staging.MOST_EVENTS_AT_A_POINT", 2)
    assert load.text("time,event\n1,A\n1,B\n1,B\n2,C\n").time_points == 2
    assert_mentions(load.refusal("time,event\n1,A\n1,B\n1,C\n"), "time point", "3 different events")


def test_progress_is_reported_and_nothing_is_printed(load, capfd):
    lines = []
    load.text(FIRST, progress=lines.append)
    steps = [line.split()[0] for line in lines if not line.endswith(" s)")]  # without the watcher's repeats
    assert list(dict.fromkeys(steps)) == ["Reading", "Checking", "Adding", "Storing"]
    assert capfd.readouterr() == ("", "")


def test_the_command_sums_up_on_stderr(cli, load):
    content = "Customer,Day,Item,Qty,Price\n1,2024-01-01,\x1b[2J,2,1.5\n,2024-01-02,A,1,1\n1,2024-01-03,\x1b[2j,1,1\n"
    load.write("sales.csv", content)
    roles = "--sequence customer --time day --event item --quantity qty --unit-utility price"
    done = cli("load", "sales.csv", *roles.split(), "--dataset", "sales")
    assert done.stdout == ""
    loaded, *table, alike, set_aside = done.stderr.splitlines()
    assert_mentions(loaded, "2 of 3 rows", "sales.csv", "dataset 'sales'")
    assert table == [
        "  columns  sequence = 'Customer', time = 'Day', event = 'Item', quantity = 'Qty', unit_utility = 'Price'",
        "  first    sequence  time        event      quantity  utility",
        "           1         2024-01-01  '\\x1b[2J'         2        3",
        "           1         2024-01-03  '\\x1b[2j'         1        1",
        "  time     2024-01-01 to 2024-01-03, in days (UTC)",
        "  dataset  1 sequence, 2 time points, 2 event types, total utility 4",
    ]
    assert_mentions(alike, "Warning:", "event names", "letter case", "'\\x1b[2J' and '\\x1b[2j'", "1 group")
    assert_mentions(set_aside, "Warning:", "1 row", "empty sequence: 1", "`rejects`")


def test_the_command_reads_pipes(cli, tmp_path):
    cli("load", "/dev/stdin", input=FIRST)
    assert "standard input is empty" in cli("load", "-", "--append", input="", code=2).stderr
    with duckdb.connect(tmp_path / "episodes.duckdb") as file:
        assert file.sql("SELECT total_utility FROM umepi.datasets").fetchall() == [(3,)]


def test_no_frame_library_is_imported_without_need(load):
    script = """if True:
        import sys, umepi_db
        db = umepi_db.connect()
        assert "umepi_db.sources" not in sys.modules
        db.load(sys.argv[1])
        db.load(sys.argv[2], replace=True)
        assert not {"polars", "pandas", "numpy", "pyarrow"} & set(sys.modules)
        import polars
        db.load(polars.DataFrame({"time": [1], "event": ["A"]}), replace=True)
        assert "pyarrow" not in sys.modules
    """
    subprocess.run([sys.executable, "-c", script, load.write("a.csv", FIRST), load.write("b.txt", "1:1:1")], check=True)
