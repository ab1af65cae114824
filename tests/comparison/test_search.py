"""It finds what was planted, invents nothing, and stores a run like any other."""

import itertools
import math
import random

import cases
import polars as pl
import pytest
from discovery.planted import MTD, noise, steps_of
from facts import assert_mentions

import umepi_db
from umepi_db.comparison import growth
from umepi_db.comparison.evidence import Difference, exact_evidence
from umepi_db.core.wording import percent

ORDER, SET, SINGLE = (("a",), ("b",)), (("c", "d"),), (("z",),)


def two_groups(rng, *, is_planted):
    """The busy come three times as often and take more. Both groups have a, b, c and d, but not in the same way."""
    rows = noise(rng, sequences=600, events=30, visits=3, basket=2)
    rows += [(f"busy {key}", *rest) for key, *rest in noise(rng, sequences=600, events=30, visits=9, basket=3)]
    rows = [(key, time, event, int(event[1:]) + 1) for key, time, event, _ in rows]
    groups = {key: "busy" if key.startswith("busy") else "quiet" for key, *_ in rows}
    for key, group in groups.items() if is_planted else ():
        day, other, third = (rng.randrange(100) for _ in range(3))
        planted = {
            "quiet": [[(day, "a"), (day + 2, "b")], [(other, "c"), (other + 30, "d")], [(third, "z")]],
            "busy": [[(day, "b"), (day + rng.choice([2, 40]), "a")], [(other, "c"), (other, "d")], []],
        }
        rows += [(key, time, event, 10) for each in planted[group] if rng.random() < 0.35 for time, event in each]
    return rows, pl.DataFrame({"sequence": list(groups), "group": list(groups.values())})


@pytest.fixture(scope="module")
def planted():
    rows, groups = two_groups(random.Random(1), is_planted=True)
    with umepi_db.connect() as db:
        cases.load(db, rows)
        yield db, groups


def test_an_order_a_set_and_an_event_are_found_without_their_mirror_images(planted):
    db, groups = planted
    run = db.compare(mtd=MTD, groups=groups)
    assert dict(zip(steps_of(run), run.episodes()["group_name"], strict=True)) == {
        ORDER: "quiet",
        SET: "busy",
        SINGLE: "quiet",
    }
    assert_mentions(str(run).splitlines()[0], "'busy' has 600 cases")
    assert (
        run.episodes()
        .drop("run_id")
        .equals(db.compare(mtd=MTD, groups=groups.reverse(), threads=1).episodes().drop("run_id"))
    )


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ({"max_length": 1}, {SINGLE}),
        ({"shape": "serial"}, {ORDER, SINGLE}),
        ({"shape": "simultaneous"}, {SET, SINGLE}),
        ({"exclude": ["z", "a"]}, {SET}),
    ],
)
def test_filters(planted, options, expected):
    db, groups = planted
    assert set(steps_of(db.compare(mtd=MTD, groups=groups, **options))) == expected


def test_budgets_and_progress(planted):
    (db, groups), heard = planted, []
    assert db.compare(mtd=MTD, groups=groups, top_k=1, progress=lambda *told: heard.append(told)).episode_count == 1
    assert (heard == sorted(heard), heard[-1]) == (True, (1, 1))
    with pytest.raises(umepi_db.RunStoppedError, match="raise `timeout=") as stopped:
        db.compare(mtd=MTD, groups=groups, timeout=0.001)
    assert "stopped: timeout" in str(db.run(stopped.value.run_id))


def test_the_other_commands_work_on_it(planted, tmp_path):
    db, groups = planted
    run = db.compare(mtd=MTD, groups=groups)
    for row in run.episodes().iter_rows(named=True):
        explained = db.explain(row["episode"])
        assert all(row[name] == getattr(explained, name) for name in ("utility", "support", "sequences", "lift"))
        assert run.occurrences(row["episode_id"])["sequence"].n_unique() == row["in_group"] + row["in_others"]
    assert db.export(to=tmp_path / "out.sqlite", occurrences=True)["umepi_cases"] == 1200
    assert " of quiet and 0% of busy" in run._repr_html_()
    assert "odds_ratio" not in db.mine(top_k=1, mtd=0).episodes().columns
    db.drop(run=run.run_id)
    assert db.sql("FROM cases WHERE run_id = ?", [run.run_id]).is_empty()


@pytest.mark.parametrize("seed", range(4))
def test_groups_that_differ_only_in_activity_give_nothing(db, seed):
    rows, groups = two_groups(random.Random(seed), is_planted=False)
    cases.load(db, rows)
    run = db.compare(mtd=MTD, groups=groups)
    assert run.episode_count == 0
    assert_mentions(str(run), "nothing", "differs", "MTD 7", "how busy")


def test_common_and_rare_differences_are_found_when_common_episodes_are_weighed_in_samples(db, monkeypatch):
    """Everyone has a and b, mostly in the order of their group. The rare event goes with the commonest one."""
    rng, keys = random.Random(4), [f"s{number}" for number in range(4000)]
    rows = noise(rng, sequences=len(keys), events=6, visits=2, basket=1)
    for number, key in enumerate(keys):
        order = "ab" if rng.random() < (0.7, 0.3)[number % 2] else "ba"
        rows += [(key, 200 + at, event, 1) for at, event in enumerate(order)]
        if number < 120:
            rows += [(key, 300, "rare", 1), (key, 299 if number % 2 else 280, "e0", 1)]
    cases.load(db, rows)
    groups = pl.DataFrame({"sequence": keys, "group": ["even", "odd"] * (len(keys) // 2)})
    whole = db.compare(mtd=MTD, groups=groups, max_length=2)
    monkeypatch.setattr(growth, "_TELLING_CASES", 40)
    sampled = db.compare(mtd=MTD, groups=groups, max_length=2)
    builds = [next(cost.calls for cost in run.profile if cost.stage.endswith(":timeline")) for run in (whole, sampled)]
    assert builds[1] > builds[0]
    for run in (whole, sampled):
        assert steps_of(run)[0] in (ORDER, ORDER[::-1]) and steps_of(run)[1:] == [(("e0",), ("rare",))]
    assert sampled.episodes().drop("run_id")[1:].equals(whole.episodes().drop("run_id")[1:])


def test_each_of_several_groups_is_compared_with_all_the_others(db):
    rng = random.Random(1)
    rows = noise(rng, sequences=900, events=20, visits=3)
    rows += [(f"s{key}", 5, f"own{key % 3}", 1) for key in range(900) if key % 3 and rng.random() < 0.4]
    cases.load(db, rows)
    run = db.compare(
        mtd=MTD, groups=pl.DataFrame({"sequence": [f"s{key}" for key in range(900)], "group": [0, 1, 2] * 300})
    )
    assert sorted(run.episodes().select("episode", "group_name", "others_size").rows()) == [
        ("own1", "1", 600),
        ("own2", "2", 600),
    ]


def test_without_a_cut_off_the_leak_is_named(db):
    rows = noise(random.Random(1), events=20, visits=3)
    rows += [
        (f"s{key}", time, event, 1) for key in range(0, 300, 2) for time, event in ((200, "checkout"), (201, "buy"))
    ]
    cases.load(db, rows)
    leaking = db.compare(mtd=MTD, outcome="buy")
    assert steps_of(leaking)[0] == (("checkout",),)
    assert all(flag in leaking.warnings[0] for flag in ("first=", "exclude="))
    assert db.compare(mtd=MTD, outcome="buy", first=60).episode_count == 0


def test_the_exact_tail_is_that_of_all_ways_to_deal_the_labels_and_the_bound_is_below_it():
    tables = [(6, 3, 3, 3), (5, 2, 3, 2), (4, 1, 2, 0)]
    ways = [
        [sum(case < showing for case in chosen) for chosen in itertools.combinations(range(size), members)]
        for size, members, showing, _ in tables
    ]
    sums = list(map(sum, itertools.product(*ways)))
    more, fewer = (sum(test(total) for total in sums) / len(sums) for test in (lambda n: n >= 5, lambda n: n <= 5))
    assert exact_evidence(tables, is_more=True) == pytest.approx(-math.log(more), abs=1e-5)
    assert exact_evidence(tables, is_more=False) == pytest.approx(-math.log(fewer), abs=1e-5)
    mean = sum(sums) / len(sums)
    variance = sum((total - mean) ** 2 for total in sums) / len(sums)
    assert 0 < Difference(0, 5 - mean, variance, 1, 1, 1, 1, 1).evidence <= -math.log(more)


@pytest.mark.parametrize(
    ("share", "text"), [(0, "0%"), (0.00036, "0.036%"), (0.264, "26%"), (0.9996, "99.96%"), (1, "100%")]
)
def test_a_share_is_never_rounded_to_none_or_all(share, text):
    assert percent(share) == text
