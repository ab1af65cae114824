"""The figures that the paper gives for its running example, and where the definitions say otherwise."""

import collections
import csv
import itertools

import oracle
import pytest
from cases import answer
from conftest import EVENTS, ROOT, UTILITIES

from umepi_db.mining.level import Level
from umepi_db.runtime import executor

PRICES = {row["event"]: int(row["unit_utility"]) for row in csv.DictReader(UTILITIES.read_text().splitlines())}
ROWS = [
    ("", int(row["time"]), row["event"], int(row["quantity"]) * PRICES[row["event"]])
    for row in csv.DictReader(EVENTS.read_text().splitlines())
]


def test_total_utility_of_each_time_point(example):
    totals = example.sql("select sum(utility) from events group by time order by time").to_series().to_list()
    assert totals == [13, 14, 16, 17, 10, 24]


def test_the_five_episodes_at_half_the_total(example):
    run = example.mine(min_util="50%", mtd=2)
    assert run.threshold == 47
    assert run.episodes().select("episode", "utility").rows() == [
        ("{D, E} -> B -> {A, B, D}", 51),
        ("D -> B -> {A, D}", 49),
        ("{D, E} -> B -> {B, D}", 49),
        ("E -> B -> {A, B, D}", 48),
        ("{B, C} -> {A, D, E} -> {D, E}", 47),
    ]


@pytest.mark.parametrize(
    ("share", "episodes"), [("0.3", 916), ("0.35", 738), ("0.4", 494), ("0.45", 312), ("0.5", 180), ("0.55", 72)]
)
def test_counts_follow_the_definitions_not_the_pseudo_code(example, share, episodes):
    found = answer(example.mine(min_util=share, mtd=3))
    assert len(found) == episodes
    assert found == oracle.mine(ROWS, min_util=share, mtd=3)
    assert ((("A", "D", "E"), ("D", "E"), ("B", "D")), 55, 1) in found  # one that Algorithm 2 loses


def test_utilities_of_single_events(example):
    found = example.mine(min_util=0, max_length=1, mtd=2).episodes()
    assert dict(found.select("episode", "utility").rows()) == {"A": 9, "B": 30, "C": 10, "D": 24, "E": 21}


@pytest.mark.parametrize(
    ("episode", "occurrence_utility", "utility"),
    [("B -> E -> B", "earliest", 27), ("B -> E -> B", "max", 34), ("B -> D -> D -> B", "max", 29)],
)
def test_middle_steps(example, episode, occurrence_utility, utility):
    options = {"mtd": 3, "occurrence_utility": occurrence_utility}
    assert example.explain(episode, **options).utility == utility
    assert dict(example.mine(min_util=0, **options).episodes().select("episode", "utility").rows())[episode] == utility


def ends_of_each_node(db, monkeypatch, columns, **options):
    """episode -> some columns of its ends, with events in alphabetical order"""
    seen, candidates = collections.defaultdict(list), Level.candidates

    def spy(level, batch, ends):
        nodes = candidates(level, batch, ends)
        query = f"SELECT path, prefixes, {columns} FROM {nodes} nodes JOIN {ends} ends USING (node) ORDER BY slot"
        for path, prefixes, *row in level.tables.sql.execute("spy", query):
            cuts = itertools.pairwise([*(prefix["length"] for prefix in prefixes), len(path)])
            seen[oracle.text([["ABCDE"[event] for event in path[first:last]] for first, last in cuts])].append(row)
        return nodes

    monkeypatch.setattr(Level, "candidates", spy)
    db.mine(min_util=0, order="lexicographic", **options)
    return seen


def ewu_of_each_occurrence(db, monkeypatch, bound):
    """(episode, start) -> the EWU that the search gave it, with MTD 2 and events in alphabetical order"""
    ends = ends_of_each_node(db, monkeypatch, "start, ewu, is_first", mtd=2, bound=bound)
    return {(episode, start): ewu for episode in ends for start, ewu, is_first in ends[episode] if is_first}


@pytest.mark.parametrize(
    ("bound", "expected"),
    [
        ("baseline", {("{A, D} -> B", 1): 47}),
        ("opt", {("{A, D} -> B", 1): 37, ("B -> D", 2): 43}),
        ("opt-prime", {("B -> D", 2): 40}),
    ],
)
def test_ewu_of_one_occurrence(example, monkeypatch, bound, expected):
    assert expected.items() <= ewu_of_each_occurrence(example, monkeypatch, bound).items()


@pytest.mark.parametrize(
    ("bound", "expected"), [("opt", [110, 105, 90, 161, 94]), ("opt-prime", [110, 103, 76, 136, 82])]
)
def test_ewu_of_single_events(example, monkeypatch, bound, expected):
    seen = ewu_of_each_occurrence(example, monkeypatch, bound)
    assert [sum(ewu for (episode, _), ewu in seen.items() if episode == event) for event in "ABCDE"] == expected


def test_the_tables_on_the_architecture_page(example, monkeypatch):
    section = (ROOT / "docs/architecture.md").read_text().split("### The three tables")[1].split("\n## ")[0]
    rest, ends, nodes = (
        [line.strip("| ").split(" | ") for line in block.splitlines() if "---" not in line]
        for block in section.split("\n\n")
        if block.startswith("|")
    )

    def found(columns, episode):
        with monkeypatch.context() as patch:
            as_text = ", ".join(f"{column}::VARCHAR" for column in columns)
            return ends_of_each_node(example, patch, as_text, mtd=2, bound="opt-prime")[episode]

    assert found([f"ends.{column}" for column in ends[0]], "B -> D") == ends[1:]
    node = ["path", "[(p.length, p.support) FOR p IN prefixes]", "nodes.utility", "support"]
    assert found(node, "B -> D")[0] == ["[1, 3]", f"[{nodes[1][1]}]", *nodes[1][2:]]
    cells = [f"(SELECT {column} FROM events WHERE slot = {row[0]})" for row in rest[1:] for column in rest[0]]
    assert found(cells, "A")[0] == [cell.translate(str.maketrans("ABCDE", "01234")) for row in rest[1:] for cell in row]


def test_tighter_bounds_give_the_same_episodes_from_fewer_candidates(example):
    runs = [
        example.mine(min_util="50%", mtd=3, bound=bound, order="lexicographic")
        for bound in ("baseline", "opt", "opt-prime", "auto")
    ]
    assert all(answer(run) == answer(runs[0]) for run in runs)
    baseline, opt, opt_prime, auto = example.runs()["candidates"]
    assert baseline > opt > opt_prime >= auto >= runs[0].episode_count


@pytest.mark.parametrize(
    ("order", "expected"),
    [("ewu-asc", "CEBAD"), ("ewu-desc", "DABEC"), ("lexicographic", "ABCDE"), ("occurrence", "ACDBE")],
)
def test_event_orders(example, monkeypatch, order, expected):
    seen, create = [], executor.Executor.create

    def spy(self, table, stage, /, **values):
        rows = create(self, table, stage, **values)
        if table == "event_order":
            seen.extend(
                name for (name,) in self.connection.execute("SELECT name FROM event_order ORDER BY event").fetchall()
            )
        return rows

    monkeypatch.setattr(executor.Executor, "create", spy)
    assert example.mine(min_util="50%", mtd=2, bound="opt-prime", order=order).episode_count == 5
    assert "".join(seen) == expected
