"""Labels are shown in place of events, and the events stay what is stored."""

import polars as pl
import pytest

import umepi_db

COLUMNS = ["sequence", "time", "event", "quantity", "text"]
ROWS = [
    ("x", 1, "22386", 1, "Pink bag"),
    ("x", 2, "85099B", 1, "Red bag, <b>large</b>"),
    ("y", 1, "22386", 1, "damaged"),
    ("y", 3, "85099B", 1, None),
    ("z", 1, "22386", 1, "Pink bag"),
    ("z", 9, "77", 1, None),
]


def load(db, rows, **options):
    db.load(pl.DataFrame(rows, schema=COLUMNS, orient="row"), label="text", **options)


def labels(db):
    return dict(db.sql("SELECT event, label FROM labels").rows())


def test_the_commonest_label_of_all_loads_can_be_joined(db):
    load(db, ROWS, returns="net")
    assert labels(db) == {"22386": "Pink bag", "85099B": "Red bag, <b>large</b>"}
    run = db.mine(top_k=1, mtd=2, min_length=2)
    assert run.episodes()["episode"].to_list() == ["22386 -> 85099B"]
    load(db, [("w", 20, "22386", 1, "damaged"), ("v", 20, "22386", 1, "damaged")], append=True)
    assert labels(db)["22386"] == "damaged"
    load(db, [("x", 30, "22386", -1, None)], append=True, returns="net")  # makes a new version of the dataset
    assert labels(db)["22386"] == "damaged"
    load(db, [("x", 1, "22386", 1, "Another")], replace=True)
    assert labels(db) == {"22386": "Another"}
    assert db.sql("SELECT label FROM episode_events ORDER BY step")["label"][0] == "damaged"
    db.drop(dataset="default", with_runs=True)
    assert db.sql("FROM umepi._labels").is_empty()


def test_tables_and_the_report_show_labels(cli, tmp_path):
    db = umepi_db.connect("episodes.duckdb")
    load(db, ROWS)
    run = db.mine(top_k=1, mtd=2, min_length=2)
    assert cli("export", "--format", "table").stdout.endswith('Pink bag -> "Red bag, <b>large</b>"\n')
    assert "22386 -> 85099B" in cli("export").stdout
    assert "Pink bag" in cli("rules").stdout
    assert cli("explain", "22386 -> 77").stdout.splitlines()[:2] == ["22386 -> 77", "Pink bag -> 77"]
    assert "Red bag, &lt;b&gt;large" in run._repr_html_()
    db.report("run.html")
    assert "Red bag, \\u003cb>large" in (tmp_path / "run.html").read_text()


def test_a_shared_label_comes_with_its_event_and_is_no_name_for_a_filter(db):
    load(db, [("x", 1, "1", 1, "Bag"), ("x", 1, "2", 1, "Bag")])
    assert "{Bag (1), Bag (2)}" in db.mine(top_k=1, mtd=0)._repr_html_()
    with pytest.raises(umepi_db.InputError, match=r"is a label.*'1' and '2'"):
        db.mine(top_k=1, mtd=0, contains="Bag")


def test_a_search_that_explodes_on_one_sequence_names_the_flag(db):
    basket = pl.DataFrame({"time": 1, "event": [f"e{number}" for number in range(30)]})
    for name, frame in {"one": basket, "two": basket.with_columns(sequence=pl.int_range(30) // 29)}.items():
        db.load(frame, dataset=name)
        with pytest.raises(umepi_db.RunStoppedError) as stopped:
            db.mine(min_util="50%", mtd=0, max_episodes=10, dataset=name)
        assert ("load it again with `sequence=" in str(stopped.value)) == (name == "one")


@pytest.mark.parametrize(("name", "values"), [("episode", ["a", "Pilot, part 1"]), ("confidence", [3, 7])])
def test_a_kept_column_with_one_of_our_names_is_shown_as_it_is(cli, name, values):
    rows = {"time": [1, 2, 3], "event": list("abb"), "text": ["Apple", "Bean", "Bean"], name: [*values, None]}
    umepi_db.connect("episodes.duckdb").load(pl.DataFrame(rows), label="text", keep=name)
    table = "".join(cli("explain", event, "--mtd", 2, "--by", name).stdout for event in "ba")
    found = [" ".join(line.split()) for line in table.splitlines() if line.startswith(("Apple", "Bean"))]
    assert found == [f"Bean {values[1]} 1 1", "Bean 1 1", f"Apple {values[0]} 1 1"]


def test_a_slice_that_is_searched_again_has_the_labels_of_today(db):
    def sales(*times, name):
        return pl.DataFrame({"time": times, "event": "P1", "name": name})

    db.load(sales(1, name="Tea"), label="name")
    db.mine(top_k=1, mtd=1, where="time < 5")
    db.load(sales(7, 8, name="Green tea"), label="name", append=True)
    db.mine(top_k=1, mtd=1, where="time < 5")
    assert db.sql("SELECT label FROM episode_events ORDER BY run_id")["label"].to_list() == ["Tea", "Green tea"]
