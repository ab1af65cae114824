"""`compare --window`, `next` on such a run, and `--ignore-activity`."""

import random
import statistics

import cases
import oracle
import polars as pl
import pytest
import shards
from scipy.stats import hypergeom

from umepi_db import InputError
from umepi_db.comparison import windows
from umepi_db.comparison.evidence import exact_evidence

WINDOW, HOURS = 10, 1500


def machines(seed, signs=(("hot",), ("dip", "surge"), ())):
    """Old machines creak more and fail more, which makes a creak no warning."""
    rng, rows = random.Random(seed), set()
    for machine in range(24):
        is_old = machine % 3 == 0
        for name in ("hot", "dip", "surge", "e1", "e2", "creak"):
            count = (60 if is_old else 1) if name == "creak" else 12
            rows |= {(f"m{machine}", rng.randrange(HOURS), name, 1) for _ in range(count)}
        for time in rng.sample(range(WINDOW, HOURS), 25 if is_old else 4):
            sign = rng.choice(signs)
            hours = sorted(rng.sample(range(time - WINDOW, time), len(sign)))
            rows |= {(f"m{machine}", hour, name, 1) for hour, name in zip([*hours, time], [*sign, "fail"], strict=True)}
    return sorted(rows)


def failures_of(rows, machine):
    return [time for key, time, name, _ in rows if (key, name) == (machine, "fail")]


def expected_cases(rows):
    for machine, points in oracle.time_points(rows).items():
        failures = failures_of(rows, machine)
        for before, time in zip([-HOURS, *failures], failures, strict=False):
            yield machine, "fail", max(time - WINDOW, before + 1), time
        for since in range(min(points), max(points) - WINDOW + 2, WINDOW):
            if not any(since <= time < since + 2 * WINDOW for time in failures):
                yield machine, "no fail", since, since + WINDOW


def wait_after(rows, machine, time):
    return min([failure - time for failure in failures_of(rows, machine) if failure > time] + [HOURS])


@pytest.mark.parametrize("seed", range(3))
def test_the_signs_and_their_figures(db, monkeypatch, seed):
    cases.load(db, rows := machines(seed))
    shards.divide_by_seed(monkeypatch, seed, rows)
    run = db.compare(mtd=WINDOW, outcome="fail", window=WINDOW)
    every, found = sorted(expected_cases(rows)), run.episodes()
    assert db.sql("SELECT sequence, group_name, since, until FROM cases ORDER BY ALL").rows() == every
    assert {"hot", "dip -> surge"} <= set(found["episode"]) and not found["episode"].str.contains("creak|e1|e2").any()
    last, points = max(row[1] for row in rows), oracle.time_points(rows)
    anytime = [wait_after(rows, "m0", time) <= WINDOW for time in range(min(points["m0"]), max(points["m0"]))]
    for row in found.iter_rows(named=True):
        attempts = [(key, times) for key in points for times in oracle.attempts(points[key], row["steps"], WINDOW)]
        latest_start = {(key, times[-1]): times[0] for key, times in attempts if len(times) == len(row["steps"])}
        showing = [
            group
            for machine, group, since, until in every
            if any(key == machine and since <= start and end < until for (key, end), start in latest_start.items())
        ]
        assert (row["in_group"], row["in_others"]) == (showing.count("fail"), showing.count("no fail"))
        assert row["group_size"] + row["others_size"] == len(every) == len(run.features())
        waits = [wait_after(rows, key, end) for key, end in latest_start if end + WINDOW <= last]
        followed = [wait for wait in waits if wait <= WINDOW]
        assert (row["times_seen"], row["follow_rate"]) == (len(waits), len(followed) / len(waits))
        assert row["warning_time"] == statistics.median(followed)
    alone = db.compare(mtd=WINDOW, outcome="fail", window=WINDOW, where="sequence = 'm0'")
    assert f"is {round(100 * statistics.mean(anytime))}%" in str(alone)


@pytest.mark.parametrize("seed", range(4))
def test_machines_with_no_warning_signs_give_nothing(db, seed):
    cases.load(db, machines(seed, [()]))
    run = db.compare(mtd=WINDOW, outcome="fail", window=WINDOW)
    assert "no episode within MTD 10 warns of 'fail'" in str(run)
    with pytest.warns(match="found no warning sign"):
        assert run.next().is_empty()


def test_next_lists_the_signs_that_show_now(db, tmp_path):
    cases.load(db, rows := machines(1))
    run = db.compare(mtd=WINDOW, outcome="fail", window=WINDOW)
    listed = 0
    for now in (700, 1000, 1300):
        past = [row for row in rows if row[1] <= now]
        signs = [(key, time, wait_after(past, key, time)) for key, time, name, _ in past if name == "hot"]
        showing = {key: time for key, time, wait in signs if time + WINDOW > now and wait == HOURS}
        found = run.next(as_of=now)
        assert dict(found.filter(episode="hot").select("sequence", "start_time").rows()) == showing
        for row in found.filter(episode="hot").iter_rows(named=True):
            alike = [
                wait <= WINDOW for _, time, wait in signs if time + WINDOW <= now and wait > now - row["start_time"]
            ]
            assert (row["next_step"], row["deadline"]) == ("fail", row["start_time"] + WINDOW)
            assert (row["earlier_attempts"], row["times_before"]) == (
                len(alike),
                len(failures_of(past, row["sequence"])),
            )
            assert row["base_chance"] == pytest.approx(statistics.mean(alike), abs=0.02)
            listed += 1
        cases.load(db, past, dataset="past", replace=True)
        assert run.next(as_of=now, dataset="past").equals(found)
    assert listed
    db.report(tmp_path / "signs.html")
    assert "that it was seen" in (tmp_path / "signs.html").read_text()


def test_a_sign_just_before_the_outcome_at_the_same_time(db):
    rows = [
        (machine, time, name)
        for machine in range(20)
        for time in range(0, 300, 5)
        for name in (["spark", "fail", "fail"] if time % 100 == 95 else ["tick"])
    ]
    db.load(pl.DataFrame(rows, schema=["sequence", "time", "event"], orient="row"), row_order=True)
    (row,) = db.compare(mtd=2, outcome="fail", window=2).episodes().filter(episode="spark").iter_rows(named=True)
    assert (row["in_group"], row["group_size"], row["follow_rate"], row["warning_time"]) == (60, 120, 1, 0)


def test_the_exact_test_tells_overwhelming_differences_apart():
    for table in ((20_000, 300, 300, 300), (20_000, 300, 1000, 299)):
        cases_in_all, members, showing, hits = table
        expected = -hypergeom.logsf(hits - 1, cases_in_all, members, showing)
        assert exact_evidence([table], is_more=True) == pytest.approx(expected) and expected > 700


def test_other_questions_about_an_outcome_that_repeats_point_to_the_window(db):
    cases.load(db, [*machines(1), ("new", 1, "e1", 1)])
    for run in (db.compare(mtd=WINDOW, outcome="fail"), db.discover(mtd=WINDOW, ends_with="fail")):
        assert any("outcome='fail', window=D" in warning for warning in run.warnings)
    with pytest.raises(InputError, match="add `window=`"):
        db.compare(mtd=WINDOW, outcome="fail", where="sequence <> 'new'")


def test_ignoring_activity_finds_what_makes_a_group_busier(db):
    rng = random.Random(1)
    rows = [
        (job, time, name, 1)
        for job in range(200)
        for time, name in enumerate([*rng.choices("abc", k=4), *["retry"] * (job % 2 * 20)])
    ]
    cases.load(db, rows)
    groups = pl.DataFrame({"sequence": range(200), "group": ["quick", "slow"] * 100})
    plain, pooled = (db.compare(mtd=3, groups=groups, ignore_activity=flag) for flag in (False, True))
    assert (
        plain.episode_count == 0
        and "6 times as many events" in plain.warnings[0]
        and "ignore_activity=True" in plain.warnings[0]
    )
    assert (pooled.episodes()["episode"].to_list(), pooled.warnings) == (["retry"], ())
    assert "no allowance for how busy" in str(pooled)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"window": 5}, "Name that with `outcome=`"),
        ({"window": 5, "outcome": "fail", "before": 100}, "takes no `first=`"),
        ({"window": 0, "outcome": "fail"}, "above 0"),
        ({"window": 2**62, "outcome": "fail"}, "Try a shorter one"),
        ({"window": 1, "outcome": "fail"}, "the most is 10,000"),
    ],
)
def test_mistakes(db, monkeypatch, options, message):
    monkeypatch.setattr(windows, "MOST_STRETCHES", 10_000)
    cases.load(db, machines(1))
    with pytest.raises(InputError, match=message):
        db.compare(mtd=5, **options)


def test_the_example_log_never_overwrites_a_file(cli, tmp_path):
    for _ in range(2):
        assert "--window 2d" in cli("example", "--alarms").stdout
    (tmp_path / "alarms.csv").write_text("mine")
    assert "left as it is" in cli("example", "--alarms", code=2).stderr
    assert (tmp_path / "alarms.csv").read_text() == "mine" and not (tmp_path / "episodes.duckdb").exists()
