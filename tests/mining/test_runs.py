"""Mining through the Python API: options, budgets, warnings, and what a stored run keeps."""

from datetime import date, datetime, timedelta
from decimal import Decimal

import oracle
import polars as pl
import pytest
from cases import answer, load
from conftest import EVENTS, UTILITIES

import umepi_db
from umepi_db import InputError, RunStoppedError
from umepi_db.mining.walk import found

WIDE = [("big", 7, f"e{event:02}", 1) for event in range(60)] + [("small", 1, "e00", 1)]


def test_a_run_records_its_parameters(example):
    run = example.mine(top_k=3, min_util=0.3, mtd=3, contains="E", exclude=["C"], shape="any", timeout="2min")
    row = example.runs().row(0, named=True)
    expected = {"top_k": 3, "min_util": 0.3, "mtd": 3, "contains": ["E"], "exclude": ["C"], "timeout": 120.0}
    assert expected.items() <= row.items()
    assert expected.items() <= example.run().parameters.items()
    assert (row["status"], row["episodes"], row["total_utility"]) == ("complete", 3, 94)
    assert row["threshold"] == run.threshold == run.episodes()["utility"].min()


def test_the_threshold_is_compared_exactly(db):
    load(db, [("x", time, event, Decimal("0.1")) for time, event in enumerate("AAABBBBBBB")])
    assert db.mine(min_util=0.3, mtd=0).episodes()["episode"].to_list() == ["B", "A"]
    assert db.mine(min_util="30.00000000000000000001%", mtd=0).episodes()["episode"].to_list() == ["B"]
    assert db.mine(min_util_abs="0.3000001", mtd=0).episodes()["episode"].to_list() == ["B"]


def test_a_share_is_of_the_whole_dataset_whatever_is_excluded(example):
    assert example.mine(min_util="25%", mtd=0, exclude="B").threshold == Decimal("23.5")


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"top_k": 0}, "top_k="),
        ({"top_k": "3"}, "top_k="),
        ({"min_util": "1%", "min_util_abs": 3}, "Use one"),
        ({"top_k": 1, "min_length": 3, "max_length": 2}, "above `max_length="),
        ({"top_k": 1, "ends_with": "A", "exclude": "A"}, "both required and left out"),
        ({"top_k": 1, "shape": "round"}, "any, serial, simultaneous"),
        ({"top_k": 1, "memory_limit": "lots"}, "2GB"),
        ({"top_k": 1, "timeout": 0}, "above zero"),
        ({"top_k": 1, "exclude": "Z"}, "no event 'Z'"),
        ({"top_k": 1, "workers": 2, "scheduler": "tcp://127.0.0.1:1"}, "Use one"),
    ],
)
def test_bad_options(example, options, words):
    with pytest.raises(InputError, match=words):
        example.mine(mtd=2, **options)
    assert example.runs().is_empty()


def test_several_datasets(example):
    load(example, [("x", 1, "Z", 5)], dataset="other")
    assert example.mine(top_k=1, mtd=0, dataset="other").episodes()["episode"].to_list() == ["Z"]
    assert example.mine(top_k=1, mtd=0).dataset == "default"
    assert example.sql("select distinct run_id from episodes").item() == 2
    assert example.sql("select count(*) from all_episodes").item() == 2
    assert example.explain("Z", dataset="other").utility == 5
    assert example.drop(dataset="other", with_runs=True) == [1]
    assert example.mine(top_k=1, mtd=0).run_id == 3


def test_durations_on_timestamps(db):
    times = [datetime(2024, 1, 1, 12), datetime(2024, 1, 1, 13, 30), datetime(2024, 1, 8, 23)]
    frame = pl.DataFrame({"time": times, "event": ["A", "B", "C"]})
    db.load(frame, dataset="instants")
    db.load(frame, dataset="days", time_unit="day")

    def best(dataset, mtd):
        return db.mine(dataset=dataset, mtd=mtd, top_k=1).episodes()["episode"].item()

    assert [best("instants", mtd) for mtd in ("5399s", "90min", timedelta(hours=1.5))] == ["A", "A -> B", "A -> B"]
    assert [best("days", mtd) for mtd in ("6d", "1w")] == ["{A, B}", "{A, B} -> C"]
    occurrence = db.run().occurrences(1).row(0, named=True)
    assert (occurrence["start_timestamp"].date(), occurrence["end_timestamp"].date()) == (
        date(2024, 1, 1),
        date(2024, 1, 8),
    )


def test_heavy_windows_are_named_before_the_search(db):
    load(db, WIDE)
    heard = []
    with pytest.raises(RunStoppedError, match="more than 50 episodes") as stop:
        db.mine(min_util_abs=58, mtd=0, max_episodes=50, on_warning=heard.append)
    assert "sequence 'big', time 7 (60 events worth 60)" in heard[0]
    assert all(flag in heard[0] for flag in ("min_support=2", "max_length=", "top_k="))
    assert db.run(stop.value.run_id).status == "stopped: max-episodes"
    assert db.sql("from all_episodes").is_empty()
    assert db.mine(min_util_abs=2, mtd=0, min_support=2).warnings == ()


def test_exactly_max_episodes_is_complete(example):
    assert example.mine(min_util="50%", mtd=2, max_episodes=5).status == "complete"


def test_timeout(db):
    load(db, WIDE)
    with pytest.raises(RunStoppedError, match="timeout="):
        db.mine(min_util_abs=40, mtd=0, timeout=0.3, max_episodes=2**31 - 1)
    assert db.runs()["status"].to_list() == ["stopped: timeout"]


def test_too_many_ties_stop_top_k(db, monkeypatch):
    monkeypatch.setattr(found, "_MOST_TIES", 100)
    load(db, WIDE[:-1])
    with pytest.raises(RunStoppedError, match="tie at rank 2"):
        db.mine(top_k=2, mtd=0, max_length=2, max_episodes=100)


def test_top_k_does_not_walk_through_longer_ties(db):
    load(db, [("x", 1, "paid", 5)] + [("x", 1, f"view{number:02}", 0) for number in range(40)])
    assert db.mine(top_k=2, mtd=0, timeout="60s").episodes()["episode"].to_list() == ["paid", "{paid, view00}"]


def test_an_occurrence_with_several_ends_counts_once_in_the_bound(db):
    """Counted at each end, the repeated basket would make all 2^40 of its subsets promising."""
    basket = [("x", time, f"e{event:02}", 10) for time in (2, 3, 4) for event in range(40)]
    load(db, [("x", 1, "first", 10), *basket])
    run = db.mine(min_util_abs=1210, mtd=3, starts_with="first", timeout="60s")
    assert run.episodes()["length"].to_list() == [121]
    assert run.candidates == 121


def test_progress_rises_to_the_whole(example):
    reports = []
    example.mine(min_util="30%", mtd=3, progress=lambda *report: reports.append(report))
    assert reports == sorted(reports)
    assert reports[-1] == (1.0, 916)


@pytest.mark.parametrize("change", ["append", "replace", "drop"])
@pytest.mark.parametrize("during_the_search", [False, True])
@pytest.mark.parametrize("in_a_file", [False, True])
def test_a_run_stays_true_when_its_dataset_changes(tmp_path, change, during_the_search, in_a_file):
    db = umepi_db.connect(tmp_path / "db.duckdb" if in_a_file else None)
    db.load(EVENTS, utilities=UTILITIES)
    pending = [pl.DataFrame({"time": [5, 9], "event": ["B", "F"], "utility": [0.5, 1.0]})]

    def change_once(*_):
        if pending:
            frame = pending.pop()
            db.drop(dataset="default") if change == "drop" else db.load(frame, **{change: True})

    run = db.mine(min_util="50%", mtd=2, progress=change_once if during_the_search else None)
    change_once()
    assert run.occurrences(2).select("start_time", "end_time", "utility").rows() == [(1, 3, 22), (4, 6, 27)]
    assert db.sql("select sum(utility) from occurrences(1, 1)").item() == 51
    assert db.explain("{A, D} -> B").utility == 36
    if change == "append":
        assert db.explain("{A, D} -> B", dataset="default").utility == Decimal("36.5")


@pytest.mark.parametrize("occurrence_utility", ["earliest", "max"])
@pytest.mark.parametrize("bound", ["auto", "baseline"])
@pytest.mark.parametrize("big", [2**30 - 1, 2**63 - 1])
def test_amounts_and_times_at_the_64_bit_limits(db, big, bound, occurrence_utility):
    first, last = -4 * 10**18, 4 * 10**18
    rows = [
        (sequence, time, event, big - (event == "B"))
        for sequence in "xy"
        for time in (first, 0, last)
        for event in "AB"
    ]
    load(db, rows)
    options = {"mtd": 2**63 - 1, "bound": bound, "occurrence_utility": occurrence_utility}
    for wanted in ({"min_util": "0.6"}, {"top_k": 4, "max_length": 3}):
        run = db.mine(**options, **wanted)
        assert answer(run) == oracle.mine(rows, **options, **wanted)
        assert run.occurrences(1)["utility"].sum() == run.episodes()["utility"][0]


def test_a_run_reads_as_a_table_in_a_notebook(db):
    load(db, [("x", 1, "<b>bold</b>", 3), ("x", 2, "B", 4)], dataset="<i>")
    page = db.mine(top_k=3, mtd=1)._repr_html_()
    assert page.count("<tr>") == 1 + 3
    assert "&lt;b&gt;bold&lt;/b&gt; -&gt; B" in page
    assert "<b>" not in page
    assert "<i>" not in page


def test_sql_takes_parameters_and_any_type(example):
    row = example.sql("select sum(time) n, interval 2 hour i, $name s from events", {"name": "it's"}).row(0)
    assert row == (47, timedelta(hours=2), "it's")


def test_a_closed_database_says_so(example):
    example.close()
    with pytest.raises(InputError, match="closed"):
        example.datasets()


@pytest.mark.parametrize("options", [{}, {"min_support": 2}, {"occurrence_utility": "max"}, {"min_length": 3}])
def test_max_episodes_stops_exactly_when_there_are_more(example, options):
    options |= {"min_util": "20%", "mtd": 3, "max_length": 4}
    episodes = example.mine(**options).episode_count
    assert example.mine(**options, max_episodes=episodes).episode_count == episodes
    with pytest.raises(RunStoppedError):
        example.mine(**options, max_episodes=episodes - 1)


@pytest.mark.parametrize("options", [{"min_length": 2}, {"contains": "e05"}, {"ends_with": "e29"}, {"max_length": 29}])
def test_top_k_under_filters_does_not_walk_through_all_subsets_of_a_window(db, options):
    load(db, [("x", event // 10, f"e{event:02}", 100 + event) for event in range(30)])
    run = db.mine(top_k=3, mtd=2, timeout="60s", **options)
    whole = sum(range(100, 130))
    best = [whole - 100, whole - 101, whole - 102] if "max_length" in options else [whole, whole - 100, whole - 101]
    assert run.episodes()["utility"].to_list() == best
    assert run.candidates < 10_000


@pytest.mark.parametrize("options", [{}, {"min_length": 2}])
def test_one_huge_sale_does_not_hide_the_window_that_gives_top_k_its_start(db, options):
    load(db, [("huge", 1, "pallet", 10**6)] + [("x", event // 20, f"e{event:02}", 100 + event) for event in range(60)])
    run = db.mine(top_k=5, mtd=2, timeout="60s", **options)
    assert run.episodes()["length"].max() == 60
    assert run.candidates < 10_000
