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
    assert content_of(tmp_path / "run.html")["episodes"]["utility"] == ["51", "49", "49", "48", "47"]
    assert "as run 2" in cli("report", "--output", "-", encoding="utf-8").stdout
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
    assert [sum(each["periods"]["occurrences"]) for each in shown["traces"]] == shown["episodes"]["support"]
    assert [str(sum(map(int, each["periods"]["utility"]))) for each in shown["traces"]] == shown["episodes"]["utility"]


@pytest.mark.parametrize(("limit", "listed"), [(1, 1), (17, 2)])  # the best episodes have 9 and 8 events
def test_limits_keep_at_least_the_best_episode(mined, written, monkeypatch, limit, listed):
    monkeypatch.setattr(content, "MOST_EVENTS_IN_EPISODES", limit)
    monkeypatch.setattr(content, "MOST_TRACED_ROWS", 1)
    shown = content_of(written(mined))
    assert (shown["episodeCount"], len(shown["episodes"]["support"]), len(shown["traces"])) == (916, listed, 1)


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
    assert [shown["periodStarts"][period] for period in shown["traces"][0]["periods"]["period"]] == starts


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
def test_the_headline_counts_each_event_once(db, written, monkeypatch, counting):
    rng = random.Random(1)
    habits = [["a", "b"], ["a", "c"], ["d", "e", "e", "f"], ["g", "h"], ["i", "j"], ["k", "b", "a"]]
    rows = [
        (sequence, time, event, rng.randint(-3, 9))
        for sequence in range(150)
        for habit in rng.sample(habits, 2)
        for time, event in enumerate(habit, rng.choice([0, 10, 20, 30]))
    ]
    db.load(frame(rows, ("sequence", "time", "event", "utility")), losses="keep")
    shards.small_batches(monkeypatch, 1)
    run = db.discover(mtd=3, occurrence_utility=counting)
    instances, counted_twice = {}, 0
    for steps in run.episodes()["steps"].to_list():
        for *instance, utility in db.explain(steps).contributions.select("sequence", "time", "event", "utility").rows():
            counted_twice += tuple(instance) in instances
            instances[tuple(instance)] = utility
    assert counted_twice
    assert sum(instances.values()) == run.covered_utility
    assert_mentions(content_of(written(db))["headline"], f"{run.covered_utility:,.0f}")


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
    assert undisturbed["events"]["name"] == ["Tea", "Milk"]
    assert undisturbed["hasAmounts"] == (column == "utility")
    assert page_of(db.match("Tea -> Milk", mtd=2, progress=change_once)) == undisturbed
    assert not pending


def test_a_title_and_a_unit(example, written):
    example.load(frame([(1, "a", 1200), (2, "b", -5)]), losses="keep", replace=True)
    example.match(["a", "b"], mtd=1)
    for unit, figures in [("€", ["€1,200", "-€5"]), ("kg", ["1,200 kg", "-5 kg"]), (None, ["1,200", "-5"])]:
        shown = content_of(written(example, title="<b>Spring</b>", unit=unit))
        assert (shown["title"], [lead["figure"] for lead in shown["shortList"]["leads"]]) == ("<b>Spring</b>", figures)
    for keyword in ("title", "unit"):
        with pytest.raises(umepi_db.InputError, match=f"`{keyword}=` takes text"):
            written(example, **{keyword: ""})


@pytest.fixture
def patients(db):
    rows = [
        (f"secret{key}", time, event) for key in range(40) for time, event in enumerate("ABC" if key % 2 else "ADE")
    ]
    db.load(frame(rows, ("patient", "time", "event")), sequence="patient", keep="patient")
    return db


def test_an_anonymous_page_names_no_sequence(patients, written):
    where = "patient <> 'secret7'"
    runs = [
        patients.mine(top_k=5, mtd=2, where=where),
        patients.discover(mtd=2, where=where),
        patients.match(run=2, where="sequence <> 'secret9'"),
        patients.compare(outcome="C", mtd=2, where=where, ignore_activity=True),
    ]
    for run in runs:
        assert run.episode_count and "secret1" in written(patients, run=run.run_id).read_text()
        assert "secret" not in written(patients, run=run.run_id, anonymous=True).read_text()
    patients.mine(top_k=1, mtd=2, by="patient")
    with pytest.raises(umepi_db.InputError, match="names of its sequences"):
        written(patients, anonymous=True)


def test_says_what_then_was(patients, written):
    patients.discover(mtd=2)
    patients.match(run=1, where="time < 2")
    then, now = content_of(written(patients))["aboutData"]
    assert_mentions(then, "“Then” is run 1", "40 patients", "from 0 to 2")
    assert_mentions(now, "“Now”", "time < 2", "from 0 to 1")
    patients.drop(run=1)
    assert_mentions(content_of(written(patients))["aboutData"][0], "run 1", "removed")


@pytest.mark.parametrize("where", [None, "time < 9"])
def test_says_which_rows_were_set_aside_when_the_run_was_made(db, written, where):
    columns = ("customer", "time", "event", "quantity")
    db.load(
        frame([("a", 1, "A", 1), (None, 2, "A", 1), (None, 3, "A", 1), ("a", 4, "A", -1)], columns), sequence="customer"
    )
    db.mine(top_k=1, mtd=1, where=where)
    db.load(frame([("a", 7, "A", 1), (None, 8, "A", 1)], columns), append=True, sequence="customer")
    assert_mentions(
        content_of(written(db))["aboutData"][-1], "3 rows", "2 with no customer", "1 with a quantity of zero"
    )


def test_a_comparison_shows_only_what_lies_in_its_cases(db, written):
    rows = [
        (f"k{key}", time, "A" if time == 9 or key % 10 < (9 if key < 50 else 1) else "B")
        for key in range(120)
        for time in (1, 9)
    ]
    db.load(frame(rows, ("sequence", "time", "event")))
    groups = {f"k{key}": "left" if key < 50 else "stayed" for key in range(10, 110)}
    run = db.compare(
        mtd=1, exclude="B", groups=frame([(*each, 5) for each in groups.items()], ("sequence", "group", "until"))
    )
    (row,), (shown,) = run.episodes().rows(named=True), content_of(written(db))["traces"]
    assert sum(shown["periods"]["occurrences"]) == row["in_group"] + row["in_others"] < row["support"]
    assert set(shown["examples"]["end"]) == {"1"}
    assert shown["examples"]["group"] == [groups[key] for key in shown["examples"]["sequence"]]
