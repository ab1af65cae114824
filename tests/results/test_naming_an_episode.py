"""`explain` and `match` take an episode by its id, or in any form in which the product shows it."""

import polars as pl
import pytest
from facts import assert_mentions
from report.conftest import browser, visit  # noqa: F401

import umepi_db

ODD = ["Red, big", "C++", "x → y", 'a  "b"', "{tab\there}", "Bag", "Bag"]


def numbered(db):
    db.load(pl.DataFrame({"time": [1, 2, 3], "event": ["1", "20", "30"]}))
    return db.mine(top_k=6, mtd=2).episodes()["episode"].to_list()


def labelled(db):
    db.load(pl.DataFrame({"time": [1, 1, 2, 3, 3, 3, 4], "event": list("ABCDEFG"), "text": ODD}), label="text")
    return db.mine(top_k=1, mtd=3).episodes()["episode"][0]


def test_an_id_is_of_the_latest_run_or_of_the_one_named(example):
    first, second = (example.mine(top_k=3, mtd=mtd).episodes() for mtd in (2, 0))
    for run, episodes in ((1, first), (None, second)):
        for row in episodes.iter_rows(named=True):
            for asked in (row["episode_id"], str(row["episode_id"])):
                explained = example.explain(asked, run=run)
                assert (explained.episode, explained.utility) == (row["episode"], row["utility"])


def test_an_id_on_another_dataset(example):
    best = example.mine(top_k=1, mtd=0).episodes()["episode"][0]
    example.load(pl.DataFrame({"time": 1, "event": list("ABCDEF")}), dataset="other")
    assert example.explain(1, dataset="other", mtd=0).episode == best
    example.mine(top_k=1, mtd=0, dataset="other")
    assert example.explain(1, dataset="default").episode == best != example.explain(1).episode


def test_an_id_that_is_not_there(example):
    with pytest.raises(umepi_db.InputError, match=r"no complete run.*episode 1\b"):
        example.explain(1, mtd=2)
    example.mine(top_k=2, mtd=2)
    for asked, cause in (
        (3, "has 2 episodes"),
        ("1,024", r"no event '1,024'\. Run 1"),
        (0, "from 1"),
        (True, "from 1"),
    ):
        with pytest.raises(umepi_db.InputError, match=cause):
            example.explain(asked)


def test_an_event_that_is_named_by_a_number_stays_that_event(db):
    episodes = numbered(db)
    assert [db.explain(asked).episode for asked in ("1", [["1"]], 1, "2")] == ["1", "1", *episodes[:2]]


def test_the_command_says_how_it_read_a_number(cli):
    episodes = numbered(umepi_db.connect("episodes.duckdb"))
    event, by_id = cli("explain", "1"), cli("explain", "--episode-id", "1")
    assert event.stdout.startswith("1\n")
    assert_mentions(event.stderr, "run 1", "--episode-id 1")
    assert by_id.stdout.startswith(episodes[0] + "\n") and "episode 1 of run 1" in by_id.stderr
    assert cli("explain", "20").stderr == ""
    for arguments in ([], ["1", "--episode-id", "1"]):
        assert "Name one episode" in cli("explain", *arguments, code=2).stderr


def test_what_a_table_shows_can_be_given_back(cli):
    episode = labelled(umepi_db.connect("episodes.duckdb"))
    shown = cli("export", "--format", "table").stdout.splitlines()[-1]
    assert cli("explain", shown[shown.index("{") :]).stdout.startswith(episode + "\n")


def test_what_a_browser_copies_from_a_report_can_be_given_back(db, visit, tmp_path):  # noqa: F811
    episode = labelled(db)
    db.report(tmp_path / "run.html")
    select = "steps => { getSelection().selectAllChildren(steps); return getSelection().toString() }"
    copied = visit(tmp_path / "run.html").locator("#selected-steps").evaluate(select)
    assert db.explain(copied).episode == episode
    assert db.match(copied, mtd=3).episodes()["episode"].to_list() == [episode]


def test_match_reads_the_same_notation_and_takes_a_list_as_it_is(db, tmp_path):
    db.load(pl.DataFrame({"time": [1, 1, 2, 3], "event": ["A", "B", "C", "A + C"]}))
    (tmp_path / "mine.txt").write_text("A + B → C\nA + C\n", encoding="utf-8")
    run = db.match(tmp_path / "mine.txt", mtd=2)
    assert run.episodes()["steps"].to_list() == [[["A", "B"], ["C"]], [["A + C"]]]
    assert ['If you mean {"A", "C"}' in warning for warning in run.warnings] == [True]
    assert db.match([[["A + B"]]], mtd=2).episodes().select("steps", "support").row(0) == ([["A + B"]], 0)
