"""Each way to give the groups makes the cases that docs/compare.md defines, and counts what lies inside them."""

import itertools
import random
import sqlite3
from datetime import UTC, date, datetime, timedelta
from zoneinfo import ZoneInfo

import cases
import oracle
import polars as pl
import pytest
from facts import assert_mentions

import umepi_db
from umepi_db.comparison import picking
from umepi_db.comparison.picking import Pick
from umepi_db.tracing.totals import totals

ROWS = [
    *[("a", 1, "x", 1), ("a", 5, "E", 1), ("a", 9, "x", 1)],
    *[("b", 2, "x", 1), ("b", 3, "E", 1)],
    *[("c", 1, "x", 1), ("c", 4, "y", 1)],
    *[("d", 3, "y", 1), ("d", 20, "y", 1)],
    *[("e", 18, "E", 1)],
]


def stored(db):
    return db.sql(
        "SELECT sequence, group_name, since, until FROM cases WHERE run_id = ? ORDER BY case_id", [db.run().run_id]
    ).rows()


@pytest.mark.parametrize(
    ("options", "expected", "left_out"),
    [
        (
            {"split": 5},
            "a before <5, a after 5<, b before <5, c before <5, d before <5, d after 5<, e after 5<",
            "3 cases with no event",
        ),
        ({"outcome": "E"}, "a E <5, b E <3, c no_E <, d no_E <", "1 case with no event"),
        ({"outcome": "E", "first": 4}, "a E <5, c no_E <5, d no_E <7", "2 sequences that had the outcome"),
        ({"outcome": "E", "before": 3}, "a E <3, b E <3, c no_E <3", "2 cases with no event"),
        ({"outcome": "E", "before": 3, "horizon": 1}, "a no_E <3, b E <3, c no_E <3", "2 cases with no event"),
        ({"first": 4}, "a stays <5, b leaves <6, c leaves <5, d stays <7", "1 sequence for which the data ends"),
        ({"first": 2, "horizon": 1}, "a leaves <3, b leaves <4, c stays <3, d leaves <5", "data ends too soon"),
        ({"before": 5}, "a stays <5, b leaves <5, c leaves <5, d stays <5", "1 case with no event"),
    ],
)
def test_the_cases_of_each_flag(db, options, expected, left_out):
    cases.load(db, ROWS)
    run = db.compare(mtd=3, **options)
    spelled = (
        f"{key} {group.replace(' ', '_')} {since or ''}<{until or ''}" for key, group, since, until in stored(db)
    )
    assert ", ".join(spelled) == expected
    assert_mentions(str(run), left_out, "too few cases")
    assert db.compare(**run.parameters).parameters == run.parameters


@pytest.mark.parametrize("seed", range(9))
def test_counts_are_the_oracles(db, monkeypatch, seed):
    """Limits often fall on events. The times are integers, instants across a change of the clocks, or local days."""
    rng, zone = random.Random(seed), ZoneInfo("Europe/Berlin")
    rows = [(f"s{rng.randrange(40)}", rng.randrange(12), rng.choice("ABC"), rng.randint(-2, 5)) for _ in range(350)]
    asked = []
    for sequence in sorted({row[0] for row in rows}):
        limits = [None, *sorted(rng.sample(range(13), rng.randint(0, 3))), None]
        asked += [(sequence, rng.choice("pqr"), *span) for span in itertools.pairwise(limits) if rng.random() < 0.9]
    step = [None, timedelta(hours=1), timedelta(days=1)][seed % 3]
    origin = datetime(2024, 3, 30 if seed % 3 == 1 else 25, 23, tzinfo=UTC)

    def moment(time):
        return time if time is None or not step else origin + time * step

    data = pl.DataFrame(
        [(s, moment(t), e, u) for s, t, e, u in rows], ["sequence", "time", "event", "utility"], orient="row"
    )
    calendar = {"timezone": zone.key, "time_unit": "day" if seed % 3 == 2 else None} if step else {}
    db.load(data, losses="keep", **calendar)
    groups = pl.DataFrame(
        [(s, g, moment(a), moment(b)) for s, g, a, b in asked], ["sequence", "group", "since", "until"], orient="row"
    )
    episodes = rng.sample(sorted(oracle.minimal_occurrences(rows, 2)), 25)

    def every_episode(picker, tick):
        classes = picker._classes
        numbered = list(map(classes.tracer.events.numbered, episodes))
        shown = zip(classes.add(numbered), totals(classes.tracer, numbered), strict=True)
        return (Pick(key, key % 3, 2.0) for key, total in shown if total.support)

    monkeypatch.setattr(picking.Picker, "picks", every_episode)
    run = db.compare(mtd=2 * step if step else 2, groups=groups, top_k=25)
    seen = []
    for sequence, group, since, until in asked:
        inside = [
            row for row in rows if row[0] == sequence and (since or 0) <= row[1] < (99 if until is None else until)
        ]
        seen += [(group, oracle.minimal_occurrences(inside, 2))] if inside else []
    assert run.episode_count > 15
    whole = oracle.minimal_occurrences(rows, 2)
    for row in run.episodes().iter_rows(named=True):
        episode = tuple(map(tuple, row["steps"]))
        assert (row["support"], row["utility"]) == (len(whole[episode]), sum(each[3] for each in whole[episode]))
        for side, is_member in (("group", True), ("others", False)):
            own = [found.get(episode, []) for group, found in seen if (group == row["group_name"]) == is_member]
            assert (row[f"in_{side}"], row[f"{side}_size"]) == (sum(map(bool, own)), len(own))
            assert row[f"utility_in_{side}"] == sum(each[3] for found in own for each in found)


@pytest.mark.parametrize("split", ["2024-03-02", "2024-03-01T23:00:00Z", date(2024, 3, 2), datetime(2024, 3, 2)])
def test_a_time_without_an_offset_is_in_the_datasets_zone(db, split):
    times = ["2024-03-01T23:59:59", "2024-03-02T00:00:00"]
    db.load(pl.DataFrame({"sequence": ["a", "b"], "time": times, "event": "x"}), timezone="Europe/Berlin")
    db.compare(mtd="1h", split=split)
    assert [row[:2] for row in stored(db)] == [("a", "before"), ("b", "after")]


@pytest.fixture
def shop(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    db = umepi_db.connect("shop.duckdb")
    db.load(
        pl.DataFrame({"CustomerID": [1.0, 2.0, 3.0, 4.0], "time": date(2024, 1, 5), "event": "x"}),
        sequence="CustomerID",
    )
    return db


@pytest.mark.parametrize("way", ["csv", "parquet", "xlsx", "json", "sqlite", "frame", "view", "qualified"])
def test_groups_come_from_whatever_load_reads(shop, tmp_path, way):
    frame = pl.DataFrame({"customer_id": [1.0, 2.0, 3.0, 9.0], "segment": ["new", " old ", None, "old"]})
    frame = frame.with_columns(until=pl.Series([date(2024, 2, 1), None, None, None]))
    groups, more = f"groups.{way}", {}
    if way == "csv":
        (tmp_path / groups).write_text(
            "customer id;segment;until\n1;new;2024-02-01\n 2 ;old;\n3;;\n9;old;NA\n", "utf-16"
        )
    elif way == "sqlite":
        with sqlite3.connect(groups) as connection:
            connection.executescript("CREATE TABLE other (a); CREATE TABLE wanted (CustomerID, segment, until)")
            connection.executemany("INSERT INTO wanted VALUES (?, ?, ?)", frame.cast({"until": pl.String}).rows())
        more = {"groups_table": "wanted"}
    elif way in ("view", "qualified"):
        frame.write_parquet("kept.parquet")
        shop.sql("CREATE VIEW segments AS FROM 'kept.parquet'", write=True)
        groups = "segments" if way == "view" else "main.segments"
    elif way == "frame":
        groups = frame
    else:
        getattr(frame, {"xlsx": "write_excel"}.get(way, f"write_{way}"))(groups)
    run = shop.compare(mtd=1, groups=groups, **more)
    assert stored(shop) == [("1", "new", None, (date(2024, 2, 1) - date(1970, 1, 1)).days), ("2", "old", None, None)]
    left_out = str(run).partition("Left out:")[2].splitlines()[0].split(";")
    reasons = [("1 sequence", "no group"), ("1 row", "no sequence"), ("1 row", "empty group")]
    for said, reason in zip(left_out, reasons, strict=True):
        assert_mentions(said, reason)


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("sequence,group\nC1,a\nC2,b", {}, "No key.*`groups=`.*'C1'.*'1'"),
        ("sequence,group\n1,a\n2,a", {}, "Every case.*group 'a'"),
        ("sequence,group\n1,a\n1,b\n2,b", {}, "'1' has cases that overlap"),
        ("sequence,group,since,until\n1,a,,2024-01-09\n1,b,2024-01-08,", {}, "'1' has cases that overlap"),
        ("sequence,group,since,until\n1,a,2024-01-09,2024-01-08", {}, "ends before it starts"),
        ("sequence,group,since\n1,a,soon\n2,b,2024-01-01", {}, "'soon' as a time"),
        ("sequence,group\n", {}, "has no rows"),
        ("sequence,plan,size\n1,a,2", {}, "`group_column="),
        ("who,plan\n1,a", {}, "`key_column="),
        ("who,plan\n1,a", {"key_column": "whom"}, "Did you mean 'who'"),
        (None, {"groups": "nowhere"}, "There is no table 'nowhere'"),
        (None, {"groups": "nowhere.csv"}, "nowhere.csv"),
        (None, {}, "Say what to compare"),
        (None, {"split": "2020-01-01"}, "`split=`.*inside the data"),
        (None, {"split": 7}, "split=`.*'7' as a time"),
        (None, {"split": "01/02/2024"}, "such as 2024-01-31"),
        (None, {"split": "2024-01-01", "outcome": "x"}, "(?=.*`split=)(?=.*`outcome=).*two ways"),
        (None, {"first": 1, "before": "2024-01-01"}, "(?=.*`first=)(?=.*`before=).*two ways"),
        (None, {"outcome": "x", "horizon": 3}, "horizon=` counts from a cut-off"),
        (None, {"outcome": "x", "group_column": "a"}, "describes `groups="),
        (None, {"outcome": "z"}, "no event 'z'"),
        (None, {"first": "1h"}, "first='1h'`.*whole number of days"),
        (None, {"first": "30d"}, r"too soon.*\b4 sequences"),
    ],
)
def test_what_cannot_be_compared_is_refused(shop, tmp_path, text, options, message):
    if text:
        (tmp_path / "groups.csv").write_text(text)
    with pytest.raises(umepi_db.InputError, match=message):
        shop.compare(mtd=1, **({"groups": "groups.csv"} if text else {}) | options)
    assert shop.runs().is_empty()


def test_hundreds_of_groups_are_refused(db):
    cases.load(db, [(number, 1, "x", 1) for number in range(300)])
    with pytest.raises(umepi_db.InputError, match="There are 300 groups"):
        db.compare(mtd=1, groups=pl.DataFrame({"sequence": range(300), "group": range(300)}))
