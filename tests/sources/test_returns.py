"""Returns: set aside with a warning, or netted against purchases."""

import random
from collections import defaultdict
from decimal import Decimal
from fractions import Fraction

import pytest

import umepi_db
from umepi_db.sources import staging

HEADER = "sequence,time,event,quantity,unit_utility\n"
NET = {"returns": "net"}
APPEND = {"returns": "net", "append": True}


def ledger(*rows):
    return HEADER + "".join(f"{row}\n" for row in rows)


def rounded(value):
    millionths = int(abs(value) * 10**6 + Fraction(1, 2))
    return Fraction(millionths if value > 0 else -millionths, 10**6)


def by_definition(rows):
    """From rows of sequence, time, event, quantity and utility: the same for what is left, and the unmatched units."""
    histories = defaultdict(lambda: defaultdict(list))
    for sequence, time, event, quantity, utility in rows:
        histories[sequence, event][time].append((quantity, utility))
    left, unmatched = [], 0
    for (sequence, event), points in histories.items():
        stack = []
        for time in sorted(points):
            if sales := [row for row in points[time] if row[0] > 0]:
                sold, utility = map(sum, zip(*sales, strict=True))
                stack.append({"time": time, "sold": sold, "left": sold, "utility": utility})
            owed = -sum(quantity for quantity, _ in points[time] if quantity < 0)
            for point in reversed(stack):
                taken = min(owed, point["left"])
                point["left"] -= taken
                owed -= taken
            unmatched += owed
        left += [
            (sequence, p["time"], event, p["left"], rounded(p["utility"] * p["left"] / p["sold"]))
            for p in stack
            if p["left"]
        ]
    return sorted(left), unmatched


def stored(load):
    rows = load.rows("SELECT sequence, time, event, quantity, utility FROM umepi.events ORDER BY ALL")
    return [(*row[:3], *map(Fraction, row[3:])) for row in rows]


class RandomLedger:
    def __init__(self, seed):
        draw = random.Random(seed)
        self.is_total, keeps_losses = seed % 2, seed % 4 > 1
        self.options = {"returns": "net", "losses": "keep" if keeps_losses else "set-aside"}
        quantities = ["1", "2", "3", "7", "-1", "-2", "-4", *(["0.3", "-0.125", "1.000001"] if seed % 3 else [])]
        amounts = ["0", "1", "2.5", "10", "0.000001", "3.333333", *(["-1", "-0.000007"] if keeps_losses else [])]
        self.rows = [
            (
                draw.choice("abcdef"),
                draw.randrange(9),
                draw.choice("XYZ"),
                draw.choice(quantities),
                draw.choice(amounts),
            )
            for _ in range(200)
        ]

    def text(self, rows):
        content = ledger(*(",".join(map(str, row)) for row in rows))
        return content.replace("unit_utility", "utility") if self.is_total else content

    def valued(self, rows):
        return [
            (*key, Fraction(quantity), rounded(Fraction(amount) * (1 if self.is_total else Fraction(quantity))))
            for *key, quantity, amount in rows
        ]


def check_load(load, case, rows, before, **options):
    summary = load.text(case.text(rows), **case.options, **options)
    left, unmatched = by_definition(before + case.valued(rows))
    assert stored(load) == left
    assert summary.unmatched_quantity == unmatched
    assert summary.total_utility == sum(row[4] for row in left)
    assert summary.net_utility == summary.sold_utility - summary.returned_utility
    assert summary.net_quantity == summary.sold_quantity - summary.returned_quantity
    for at, net in ((3, summary.net_quantity), (4, summary.net_utility)):
        assert net == sum(row[at] for row in left) - sum(row[at] for row in before)
    assert summary.time_points == len({row[:2] for row in left})
    assert (summary.sequences, summary.event_types) == tuple(len({row[at] for row in left}) for at in (0, 2))
    return left


@pytest.mark.parametrize("seed", range(8))
def test_netting_follows_the_definition(load, seed):
    case = RandomLedger(seed)
    check_load(load, case, case.rows, [])


@pytest.mark.parametrize("seed", range(8, 12))
def test_appends_in_order_of_time_equal_one_load(load, seed):
    case, left = RandomLedger(seed), []
    for third in range(3):
        left = check_load(load, case, [row for row in case.rows if row[1] // 3 == third], left, append=True)
    at_once, _ = by_definition(case.valued(case.rows))
    assert [row[:4] for row in left] == [row[:4] for row in at_once]
    # A point is rounded by each load that cuts it.
    assert all(abs(a[4] - b[4]) <= Fraction(2, 10**6) for a, b in zip(left, at_once, strict=True))


@pytest.mark.parametrize("seed", range(12, 16))
def test_an_append_in_any_order_nets_against_what_is_held(load, seed):
    case, left = RandomLedger(seed), []
    for third in range(3):
        left = check_load(load, case, case.rows[third::3], left, append=True)


def test_the_warning_names_the_flag_and_the_amount(load):
    summary = load.text(ledger("a,1,A,5,2", "a,2,A,-2,1.5", "a,3,A,-1,", "a,4,A,0,7", ",5,A,-1,100"))
    assert (summary.total_utility, summary.net_utility) == (10, None)
    assert "1 return (negative quantities), priced at 3. " in summary.warnings[1]
    assert "returns='net'" in summary.warnings[1]


def test_the_summary_reconciles(load):
    summary = load.text(ledger("a,1,A,3,2", "a,2,A,2,5", "a,3,A,-3,99", "b,3,A,-1,5"), **NET)
    assert load.events() == [(1, "A", "4")]
    assert str(summary).split("\n")[-5:] == [
        "  time     1 to 3, in plain integers",
        "  sold     5 units, worth 16",
        "  returned 3 units, worth 12; another 1 unit unmatched, with no purchase to take back",
        "  net      2 units, worth 4",
        "  dataset  1 sequence, 1 time point, 1 event type, total utility 4",
    ]
    assert summary.warnings == ()


def test_the_price_of_a_return_plays_no_part(load):
    assert not load.text(ledger("a,1,A,5,2", "a,2,A,-1,", "a,2,A,-1,-3", "a,2,A,-1,refund"), **NET).set_aside
    assert load.events() == [(1, "A", "4")]
    load.text("time,event,quantity\n1,A,3\n2,A,-1\n2,unpriced,-1\n", utilities=load.write("p.csv", "A,1.5\n"), **NET)
    assert load.events() == [(1, "A", "3")]


def test_within_a_time_unit_sales_come_first(load):
    content = ledger("a,2024-01-01 09:00,A,-1,1", "a,2024-01-01 10:00,A,1,1", "a,2024-01-01 11:00,A,2,4")
    assert load.text(content, **NET).total_utility == 9
    assert load.text(content, time_unit="day", **NET).total_utility == 6


def test_nothing_to_net_and_nothing_left(load):
    assert any("no returns" in note for note in load.text(ledger("a,1,A,1,1"), **NET).notes)
    assert "changed nothing" in load.text("time,event\n1,A\n", **NET).warnings[0]
    assert "would hold no event" in load.refusal(ledger("a,1,A,1,1", "a,2,A,-1,1"), **NET)
    load.text(ledger("a,1,A,1,1"))
    assert load.text(ledger("a,3,A,-1,1"), **APPEND).time_points == 0
    with pytest.raises(umepi_db.InputError, match="holds no event"):
        load.db.mine(top_k=1, mtd=0)
    assert "earlier than a return" in load.text(ledger("a,2,A,1,7"), **APPEND).warnings[0]
    assert load.events() == [(2, "A", "7")]


def test_large_numbers_are_exact_or_refused(load):
    assert load.text(ledger("a,1,A,3000000,3000000000000", "a,2,A,-1,0"), **NET).total_utility == 2999999 * 3 * 10**12
    thirds = "time,event,quantity,utility\n1,A,3,{}\n2,A,-1,0\n"
    assert load.text(thirds.format(10**13), **NET).total_utility == Decimal("6666666666666.666667")
    assert "beyond the limit" in load.refusal(thirds.format(10**14), **NET)
    assert "too large to net" in load.refusal(f"time,event,quantity,utility\n1,A,{10**18},{10**17}\n2,A,-1,0\n", **NET)


def test_an_append_that_takes_nothing_from_earlier_loads_is_an_ordinary_one(load):
    load.text("time,event,quantity\n1,A,2\n")
    load.text("time,event,quantity\n1,A,1\n2,A,3\n3,A,-1\n", **APPEND)
    assert load.text("time,event,quantity\n4,B,-1\n", **APPEND).unmatched_quantity == 1
    assert load.events() == [(1, "A", "3"), (2, "A", "2")]
    assert load.rows("SELECT dataset_id, count(*) FROM umepi._loads GROUP BY ALL") == [(1, 3)]


@pytest.mark.parametrize("in_a_file", [False, True])
def test_a_return_of_an_earlier_sale_leaves_earlier_runs_as_they_were(load, in_a_file):
    db = umepi_db.connect(load.folder / "shop.duckdb") if in_a_file else load.db
    january = load.write("january.csv", ledger("a,1,A,1,100", "a,2,B,3,1", ",2,B,1,1"))
    february = load.write("february.csv", ledger("a,3,A,-1,100", "a,4,,1,1"))
    db.load(january)
    run = db.mine(top_k=1, mtd=1, min_length=2)
    occurrences = f"FROM umepi.occurrences({run.run_id}, 1)"
    before = db.sql(occurrences).rows()

    summary = db.load(february, **APPEND)
    assert (summary.net_utility, summary.total_utility, summary.event_types) == (-100, 3, 1)
    assert len(before) == 1
    assert db.sql(occurrences).rows() == before
    assert db.mine(top_k=5, mtd=1).episode_count == 1
    assert db.sql("SELECT reason FROM umepi.rejects ORDER BY 1").rows() == [("empty event",), ("empty sequence",)]
    for source in (january, february):
        with pytest.raises(umepi_db.InputError, match="count it twice"):
            db.load(source, **APPEND)

    for time in (5, 6):
        db.load(load.write("later.csv", ledger(f"a,{time},B,-1,1")), **APPEND)
    assert db.sql("SELECT quantity FROM events").item() == 1
    assert db.sql("SELECT count(*) FROM umepi._events").item() == 3  # the two that the runs saw, and what is left of B
    db.drop(dataset="default", with_runs=True)
    for table in ("_datasets", "_events", "_sources", "_rejects", "_runs"):
        assert db.sql(f"FROM umepi.{table}").is_empty()


def test_a_load_in_between_is_not_overwritten(load, monkeypatch):
    load.text(ledger("a,1,A,2,1"))
    fetch_held = staging.fetch_held

    def then_another_load(*arguments):
        held = fetch_held(*arguments)
        load.text(ledger("b,1,B,1,5"), "other.csv", append=True)
        return held

    monkeypatch.setattr(staging, "fetch_held", then_another_load)
    with pytest.raises(umepi_db.ResourceError, match="Run this load again"):
        load.text(ledger("a,2,A,-1,1"), **APPEND)
    assert load.events() == [(1, "A", "2"), (1, "B", "5")]


def test_an_append_that_is_earlier_than_a_netted_return_warns(load):
    load.text(ledger("a,1,A,1,10", "a,3,A,-1,10", "a,3,B,1,1"), **NET)
    assert not load.text(ledger("a,4,A,1,5"), **APPEND).warnings
    (warning,) = load.text(ledger("a,2,A,1,100"), **APPEND).warnings
    assert "earlier" in warning and "replace=True" in warning
