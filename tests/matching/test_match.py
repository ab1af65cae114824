import random
from datetime import date, datetime

import cases
import oracle
import polars as pl
import pytest
from discovery.planted import MTD, noise, plant
from facts import assert_mentions
from tracing import lift_oracle
from tracing.snapshots import random_episodes

import umepi_db


@pytest.mark.parametrize("seed", range(6))
def test_figures_are_the_oracles_in_the_order_given(db, seed):
    rng = random.Random(seed)
    rows, mtd, counting = cases.random_rows(rng), rng.randint(0, 4), ("earliest", "max")[seed % 2]
    expected = oracle.minimal_occurrences(rows, mtd, counting)
    episodes = [*random_episodes(rng, rows, expected, 15), ((rows[0][2],), ("@", rows[0][2]))]
    cases.load(db, rows)
    run = db.match(episodes, mtd=mtd, occurrence_utility=counting)
    found = [expected.get(episode, []) for episode in episodes]
    assert cases.answer(run) == [
        (each, sum(o[3] for o in own), len(own)) for each, own in zip(episodes, found, strict=True)
    ]
    lifts = [lift_oracle.figures(rows, episode, mtd)[2] for episode in episodes[:-1]]
    assert run.episodes()["lift"].to_list()[:-1] == [lift and pytest.approx(lift) for lift in lifts]
    assert db.match(**run.parameters).parameters == run.parameters


def test_every_command_copes_with_an_event_that_the_dataset_lacks(db, tmp_path):
    cases.load(db, [("a", 1, "visit", 1), ("a", 2, "purchase", 5)])
    run = db.match(["visit -> purchase", "vist -> purchase", "visit -> gone"], mtd=1)
    assert run.episodes()["support"].to_list() == [1, 0, 0]
    assert_mentions(run.warnings[1], "no event 'vist'", "support of 0", "mean 'visit'")
    assert_mentions(str(run), "3 episodes", "MTD 1", "2 never occur")
    assert dict(run.rules().select("episode_id", "confidence").rows()) == {1: 1, 2: None, 3: 0}
    assert run.occurrences(2).is_empty()
    assert (db.explain(2).support, db.explain("3").rearrangements) == (0, {"gone -> visit": 0})
    assert run.features().rows() == [("a", 1, 0, 0)]
    assert run.next(lapsed=True)["episode_id"].to_list() == [3]
    assert db.export(to=tmp_path / "out.sqlite", occurrences=True)["umepi_occurrences"] == 1
    assert db.export(tmp_path / "out.spmf") == {"episodes": 3}
    assert (tmp_path / "out.spmf").read_text().splitlines()[-2:] == ["4 -1 2 -1 #UTIL: 0", "3 -1 1 -1 #UTIL: 0"]
    db.report(tmp_path / "run.html")
    assert "does not occur" in (tmp_path / "run.html").read_text()


@pytest.mark.parametrize("name", ["own.txt", "own.csv", "own.jsonl", "own.parquet"])
def test_episodes_from_a_file(example, tmp_path, name):
    first = example.mine(top_k=4, mtd=2)
    if name == "own.txt":
        (tmp_path / name).write_text("\r\n\r\n".join(first.episodes()["episode"]), "utf-16")
    else:
        example.export(tmp_path / name)
    assert cases.answer(example.match(tmp_path / name, mtd=2)) == cases.answer(first)


@pytest.mark.parametrize("kind", ["discover", "mine"])
def test_then_and_now_on_a_smaller_dataset(db, kind):
    rng = random.Random(1)
    stays, goes, fades, turns = ((("e" + str(n),), ("e" + str(n + 1),)) for n in (60, 62, 64, 66))
    then = noise(rng, sequences=900)
    then += [
        row for episode in (stays, goes, fades, turns) for row in plant(rng, episode, 240, sequences=900, utility=999)
    ]
    now = [row for row in noise(rng) if row[2] != "e62"] + plant(rng, stays, 80) + plant(rng, fades, 15)
    now += plant(rng, turns, 80) + plant(rng, turns[::-1], 80)
    cases.load(db, then, dataset="then")
    cases.load(db, now, dataset="now")
    source = getattr(db, kind)(
        mtd=MTD, dataset="then", top_k=4, **({"min_length": 2, "max_length": 2} if kind == "mine" else {})
    )
    run = db.match(run=source.run_id, dataset="now")
    rows = {row["episode"][:3]: row for row in run.episodes().iter_rows(named=True)}
    verdicts = {"e60": "holds", "e62": "gone", "e64": "much rarer", "e66": "order lost"}
    assert {start: row["verdict"] for start, row in rows.items()} == verdicts
    assert run.episodes()["episode"].equals(source.episodes()["episode"])
    assert rows["e60"]["rate"] == pytest.approx(rows["e60"]["then_rate"], rel=0.25)
    assert (rows["e66"]["then_ordered"], rows["e66"]["ordered"]) == (True, False)
    assert rows["e60"]["then_lift"] == db.explain("e60 -> e61", run=source.run_id).lift
    assert_mentions(str(run), "1 of the 4 episodes", "run 1", "still holds", "MTD 7", "Episodes ")
    assert ", now " in run._repr_html_()


def test_little_data_is_no_verdict_and_an_append_is_seen(db):
    cases.load(db, [(key, time, event, 1) for key in range(50) for time, event in enumerate("AB")], dataset="shop")
    cases.load(db, [(1, 1, "A", 1), (1, 2, "C", 1)], dataset="tiny")
    db.mine(top_k=1, mtd=1, min_length=2, dataset="shop")
    assert db.match(run=1, dataset="tiny").episodes()["verdict"].to_list() == ["too few to tell"]
    cases.load(db, [(99, 1, "A", 1), (99, 2, "B", 1)], dataset="shop", append=True)
    assert db.match(run=1).episodes().select("support", "verdict").rows() == [(51, "holds")]


@pytest.mark.parametrize(
    ("unit", "mtd", "other", "carried"),
    [
        ("day", "2d", "hour", 48),
        ("hour", "48h", "day", 2),
        ("day", "1d", None, 86_400_000_000),
        ("hour", "5h", "day", None),
    ],
)
def test_a_duration_is_carried_over_or_refused(db, unit, mtd, other, carried):
    frame = pl.DataFrame({"time": [datetime(2024, 1, 1, 9), datetime(2024, 1, 2, 8)], "event": ["A", "B"]})
    db.load(frame, time_unit=unit, dataset="then")
    db.load(frame, time_unit=other, dataset="now")
    db.load(frame.with_columns(time=pl.Series([1, 2])), dataset="plain")
    source = db.match("A -> B", mtd=mtd, dataset="then")
    with pytest.raises(umepi_db.InputError, match=r"cannot.*plain integers"):
        source.next(dataset="plain")
    if carried:
        assert db.match(run=1, dataset="now").parameters["mtd"] == carried
    else:
        with pytest.raises(umepi_db.InputError, match=r"5h.*whole days"):
            db.match(run=1, dataset="now")
        assert db.match(run=1, dataset="now", mtd="1d").episodes()["support"].to_list() == [1]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({}, "no complete run"),
        ({"episodes": "A"}, "with `mtd="),
        ({"episodes": "A", "run": 1}, "not both"),
        ({"episodes": "A ->", "mtd": 1}, "Cannot read the episode"),
        ({"episodes": "mine.txt", "mtd": 1}, "no file mine.txt"),
        ({"episodes": [date(2024, 1, 1)], "mtd": 1}, "An episode is text"),
    ],
)
def test_what_cannot_be_matched_is_refused(example, options, message):
    with pytest.raises(umepi_db.InputError, match=message):
        example.match(**options)
