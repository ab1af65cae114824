"""`umepi-db example`, and the commands that it suggests."""

import os
import shlex
import subprocess
from pathlib import Path

import polars as pl
import pytest
from conftest import COMMAND, EVENTS

import umepi_db

GREENHOUSE = "Greenhouse -> Staging bench -> Heater"


def suggested(done):
    return [line.strip() for line in done.stdout.splitlines() if line.startswith("  ")]


def paste(command):
    path = f"{Path(COMMAND).parent}{os.pathsep}{os.environ['PATH']}"
    done = subprocess.run(["bash", "-c", command], env=os.environ | {"PATH": path}, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout


def test_each_suggestion_finds_something_in_the_garden_beside_other_data(cli):
    path = "-my 'own' $data.duckdb"
    db = umepi_db.connect(path)
    db.load(EVENTS)
    db.mine(top_k=1, mtd=1)
    theirs = db.sql("from events order by all")
    expected = {
        "discover --mtd": GREENHOUSE,
        "explain": "support 57",
        "rules": "Seed potatoes",
        "next --limit": "Staging bench",
        "next --lapsed": "Compost",
        "report": "",
        "export": "",
        "discover --ordered": "Raised bed -> Seed potatoes",
        "discover --mtd 30d --where": GREENHOUSE,
        "discover --mtd 30d --by": "{Growing, Soil} -> Plants",
        "mine": GREENHOUSE,
        "match": "true     Lawn mower -> Edging shears",
        "compare --groups": "of trade",
        "compare --outcome": "Herb pot -> Compost",
        "compare --split": "Bird feeder -> Bird seed",
    }
    for command, (start, finding) in zip(suggested(cli("example", "--db", path)), expected.items(), strict=True):
        assert command.startswith(f"umepi-db {start}")
        assert finding in paste(command)
    assert "Staging bench" in Path("example-report.html").read_text()
    assert pl.read_csv("example-features.csv")["episode_1"].sum() == 57
    assert set(db.runs().filter(pl.col("run_id") > 1)["dataset"]) == {"garden"}
    assert db.sql("from events where dataset = 'default' order by all").equals(theirs)
    assert not Path("episodes.duckdb").exists()


def test_a_second_time_changes_nothing(cli):
    first = cli("example")
    before = Path("episodes.duckdb").read_bytes()
    second = cli("example")
    assert Path("episodes.duckdb").read_bytes() == before
    assert second.stdout == first.stdout
    assert suggested(first)[0] == "umepi-db discover --mtd 30d"
    assert "already" in second.stderr
    assert "Warning" not in first.stderr + second.stderr


@pytest.mark.parametrize("own", ["dataset", "table", "addition"])
def test_what_the_user_has_under_its_names_is_left_alone(cli, own):
    db = umepi_db.connect("episodes.duckdb")
    if own == "dataset":
        db.load(EVENTS, dataset="garden")
    elif own == "table":
        db.sql("create table Garden_Customers as select 1 as id", write=True)
    else:
        cli("example")
        db.load(pl.DataFrame({"sequence": "C1", "time": "2026-01-01", "event": "Spade"}), dataset="garden", append=True)
    query = "from garden_customers" if own == "table" else "from events where dataset = 'garden' order by all"
    theirs = db.sql(query)
    for _ in range(2):
        commands = suggested(cli("example"))
    assert db.sql(query).equals(theirs)
    assert set(db.datasets()["dataset"]) - {"garden"} == {"garden_2"}
    assert "of trade" in paste(next(command for command in commands if "--groups" in command))


def test_removing_the_example_spares_the_runs_of_a_dropped_dataset_of_its_name(cli):
    db = umepi_db.connect("episodes.duckdb")
    db.load(EVENTS)
    db.load(EVENTS, dataset="garden")
    db.mine(dataset="garden", top_k=1, mtd=1)
    db.drop(dataset="garden")
    paste(cli("example").stderr.split("`")[-2])
    assert db.runs()["dataset"].to_list() == ["garden"]
    assert db.datasets()["dataset"].to_list() == ["default"]


@pytest.mark.parametrize(("name", "is_warned"), [("my sales", True), ("default", False)])
def test_it_says_if_the_users_commands_now_need_a_dataset_and_how_to_undo_that(cli, name, is_warned):
    cli("load", EVENTS, "--dataset", name)
    said = cli("example").stderr
    assert (f"needs --dataset {shlex.quote(name)}" in said) == is_warned
    cli("mine", "--top-k", "1", "--mtd", "1", code=2 if is_warned else 0)
    paste(said.split("`")[-2])
    assert umepi_db.connect("episodes.duckdb").datasets()["dataset"].to_list() == [name]


def test_the_suggestions_name_the_database_whatever_the_environment_says(cli):
    environment = os.environ | {"UMEPI_DB": "other.duckdb"}
    for flags, path in [((), "other.duckdb"), (("--db", "episodes.duckdb"), "episodes.duckdb")]:
        commands = suggested(cli("example", *flags, env=environment))
        assert {command.split(" --db ")[1] for command in commands} == {path}
