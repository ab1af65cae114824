"""What goes into the page, and how the file is written. No browser is needed."""

import hashlib
import random
from datetime import datetime
from importlib import resources

import pytest
import shards
from facts import assert_mentions

import umepi_db
from umepi_db.report import content, page
from umepi_db.report.time_axis import MOST_PERIODS, calendar_axis, integer_axis

from .conftest import EXAMPLES, content_of, frame


def test_the_command(cli, tmp_path):
    assert "no complete run" in cli("report", "--output", "run.html", code=2).stderr
    with umepi_db.connect("episodes.duckdb") as db:
        db.load(EXAMPLES / "events.csv", utilities=EXAMPLES / "utilities.csv")
        db.mine(min_util="50%", mtd=2)
        db.mine(top_k=1, mtd=2)
    assert "run.html" in cli("report", "--output", "run.html", "--run", 1).stderr
    assert [episode[1] for episode in content_of(tmp_path / "run.html")["episodes"]] == ["51", "49", "49", "48", "47"]
    assert '"runId":2' in cli("report", "--output", "-", encoding="utf-8").stdout
    assert "will not overwrite" in cli("report", "--output", "episodes.duckdb", code=2).stderr
    assert sorted(path.name for path in tmp_path.iterdir()) == ["episodes.duckdb", "run.html"]


def test_bad_arguments(mined, tmp_path):
    for output, run, message in [
        (tmp_path / "run.html", 9, "no run 9"),
        (tmp_path / "missing" / "run.html", None, "no folder"),
        (tmp_path, None, "is a folder"),
        (None, None, "`output=` takes"),
    ]:
        with pytest.raises(umepi_db.InputError, match=message):
            mined.report(output, run=run)
    assert list(tmp_path.iterdir()) == []


def test_a_failure_leaves_the_old_page(mined, tmp_path, monkeypatch):
    def full_disk(_):
        raise OSError(28, "No space left on device")

    (tmp_path / "run.html").write_text("old")
    monkeypatch.setattr(page, "_page", full_disk)
    with pytest.raises(umepi_db.ResourceError, match="disk is full"):
        mined.report(tmp_path / "run.html")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


def test_shows_the_data_as_the_run_saw_it(db, written):
    db.load(frame([(1, "a", 2), (2, "b", 3)]))
    db.mine(min_util_abs=1, mtd=1)
    before = content_of(written(db))
    assert before["totalUtility"] == "5"
    db.load(frame([(1, "a", 7), (900, "b", 1)]), append=True)
    assert content_of(written(db)) == before
    db.load(frame([(5, "c", 1)]), replace=True)
    assert content_of(written(db)) == before


def test_every_timeline_adds_up_to_its_episode(example_report):
    shown = content_of(example_report)
    assert len(shown["traces"]) == 916
    for (_, utility, support, _), (periods, _) in zip(shown["episodes"], shown["traces"], strict=True):
        assert sum(count for _, count, _ in periods) == support
        assert sum(int(part) for _, _, part in periods) == int(utility)


@pytest.mark.parametrize(("limit", "listed"), [(1, 1), (17, 2)])  # the best episodes have 9 and 8 events
def test_limits_keep_at_least_the_best_episode(mined, written, monkeypatch, limit, listed):
    monkeypatch.setattr(content, "MOST_EVENTS_IN_EPISODES", limit)
    monkeypatch.setattr(content, "MOST_TRACED_ROWS", 1)
    shown = content_of(written(mined))
    assert (shown["episodeCount"], len(shown["episodes"]), len(shown["traces"])) == (916, listed, 1)


@pytest.mark.parametrize(
    ("times", "time_unit", "starts"),
    [
        ([-101, 0, 99], None, ["-105", "0", "95"]),
        (["1969-12-31 23:59:58", "1970-01-01 00:00:01"], None, ["1969-12-31 23:59:58.000", "1970-01-01 00:00:01.000"]),
        (["2020-02-29", "2023-12-31"], "day", ["2020-02", "2023-12"]),
        (["0001-01-01", "9999-12-31"], "month", ["0001", "9800"]),
    ],
)
def test_occurrences_fall_in_their_periods(db, written, times, time_unit, starts):
    db.load(frame([(time, "a", 1) for time in times]), time_unit=time_unit)
    db.mine(min_util_abs=1, mtd=0)
    shown = content_of(written(db))
    assert [shown["periodStarts"][period] for period, _, _ in shown["traces"][0][0]] == starts


def test_any_span_has_few_periods():
    moment = datetime(2024, 1, 31, 12)
    assert len(integer_axis(-(2**63), 2**63 - 1).labels) <= MOST_PERIODS
    assert len(calendar_axis(datetime.min, datetime.max, "microsecond").labels) <= MOST_PERIODS
    assert calendar_axis(moment, moment, "hour").labels == ["2024-01-31 12:00"]


def test_the_policy_allows_no_address(example_report):
    policy = example_report.read_text(encoding="utf-8").split('Content-Security-Policy" content="')[1].split('"')[0]
    assert policy.startswith("default-src 'none';")
    sources = {source for directive in policy.split(";") for source in directive.split()[1:]}
    assert {source for source in sources if not source.startswith("'sha256-")} == {"'none'", "data:"}


def test_the_chart_library_is_unchanged():
    vendor = resources.files("umepi_db.report") / "vendor"
    library = (vendor / "chart.umd.min.js").read_text(encoding="utf-8")
    assert hashlib.sha256(library.encode()).hexdigest() in (vendor / "README.md").read_text(encoding="utf-8")


@pytest.mark.parametrize("counting", ["earliest", "max"])
def test_coverage_counts_each_event_once(db, written, monkeypatch, counting):
    rng = random.Random(1)
    habits = [["a", "b"], ["a", "c"], ["d", "e", "e", "f"], ["g", "h"], ["i", "j"], ["k", "b", "a"]]
    rows = [
        (sequence, time, event, rng.randint(-3, 9))
        for sequence in range(150)
        for habit in rng.sample(habits, 2)
        for time, event in enumerate(habit, rng.choice([0, 10, 20, 30]))
    ]
    db.load(frame(rows, ("sequence", "time", "event", "utility")), losses="keep")
    run = db.discover(mtd=3, occurrence_utility=counting)
    instances, expected, counted_twice = {}, [], 0
    for steps in run.episodes()["steps"].to_list():
        for *instance, utility in db.explain(steps).contributions.select("sequence", "time", "event", "utility").rows():
            counted_twice += tuple(instance) in instances
            instances[tuple(instance)] = utility
        expected.append(sum(instances.values()))
    assert counted_twice
    assert expected[-1] == run.covered_utility
    shards.small_batches(monkeypatch, 1)
    assert [int(each["covered"].replace(",", "")) for each in content_of(written(db))["findings"]] == expected


def test_lists_the_options_that_were_set(example, written):
    example.mine(top_k=3, mtd=2, min_support=2, min_sequences=1, closed=True, time_budget="1min", max_length=2)
    shown = content_of(written(example))
    parameters = dict(shown["parameters"])
    assert parameters.items() >= {"Min support": "2", "Closed": "yes", "Time budget in seconds": "60"}.items()
    assert not {"No repeat", "Min lift", "Min sequences"} & set(parameters)
    assert_mentions(shown["headline"], "exact among", "2 events")


@pytest.mark.parametrize("change", ["replace", "drop", "return"])
@pytest.mark.parametrize(("column", "value"), [("quantity", 1), ("quantity", 2.5), ("utility", 0), ("utility", 7.25)])
def test_a_page_is_the_same_if_the_dataset_changes_during_the_run(tmp_path, written, change, column, value):
    db = umepi_db.connect(tmp_path / "db.duckdb")
    columns = ("time", "event", "text", column)
    db.load(frame([(1, "77", "Tea", value), (2, "78", "Milk", value)], columns), label="text", returns="net")
    pending = [True]

    def change_once(*_):
        if not (pending and pending.pop()):
            return
        if change == "drop":
            db.drop(dataset="default")
        else:
            later = frame([(3, "77", -1, 1), (3, "79", 1, 1)], ("time", "event", "quantity", "unit_utility"))
            db.load(later, returns="net", replace=change == "replace", append=change == "return")

    def page_of(run):
        page = content_of(written(db, run=run.run_id))
        db.drop(run=run.run_id)  # or it would keep the data for the next run
        return {name: page[name] for name in ("events", "hasAmounts", "data", "episodes", "traces")}

    undisturbed = page_of(db.match("Tea -> Milk", mtd=2))
    assert [label for *_, label in undisturbed["events"]] == ["Tea", "Milk"]
    assert undisturbed["hasAmounts"] == (column == "utility")
    assert page_of(db.match("Tea -> Milk", mtd=2, progress=change_once)) == undisturbed
    assert not pending
