"""The docs say what the product does."""

import gzip
import os
import re
import runpy
import shlex
import shutil
import sqlite3
import subprocess
from pathlib import Path

import duckdb
import polars as pl
import pytest
from conftest import ROOT

import umepi_db
from umepi_db.cli.example import ALARMS, CUSTOMERS, SALES

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md")), ROOT / "examples" / "README.md"]


def blocks(page):
    return re.findall(r"^```(\w*)\n(.*?)^```$", (ROOT / page).read_text(), re.DOTALL | re.MULTILINE)


@pytest.fixture
def in_a_checkout(cli, tmp_path):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    return cli


@pytest.fixture
def follow(cli, monkeypatch):
    """Runs a page from top to bottom, checks each output that it shows, and returns the names that its Python made."""

    def run(page, wanted=lambda text: True):
        printed, compared, names = None, 0, {}
        for language, text in (block for block in blocks(page) if wanted(block[1])):
            if language == "text":
                assert printed == text
                compared += 1
            elif language == "sql":
                printed = cli("sql", text).stdout
            elif language == "python":
                exec(text, names)
            elif language == "sh":
                for line in text.replace("\\\n", "").splitlines():
                    if line.startswith("umepi-db "):
                        printed = cli(*shlex.split(line, comments=True)[1:]).stdout
                    elif line.startswith("export "):
                        monkeypatch.setenv(*line.removeprefix("export ").split("="))
        assert compared
        return names

    return run


@pytest.mark.parametrize(
    "page", ["docs/guide.md", "docs/results.md", "docs/order.md", "docs/slices.md", "docs/failures.md"]
)
def test_recipes_print_what_is_shown_in_an_empty_folder(follow, page):
    follow(page)


@pytest.mark.parametrize("page", ["docs/compare.md", "docs/steps.md"])
def test_pages_print_what_is_shown_in_a_checkout(in_a_checkout, follow, page):
    follow(page)


def is_about_the_gift_shop(text):
    return "gifts.duckdb" in text or "JUMBO BAG" in text


def test_the_readme_shows_the_answer_for_the_garden_shop(follow):
    names = follow("README.md", lambda text: not is_about_the_gift_shop(text))
    assert names["episodes"]["episode"][0] == "Greenhouse -> Staging bench -> Heater"


@pytest.mark.skipif("UMEPI_TEST_DATA" not in os.environ, reason="UMEPI_TEST_DATA names no folder of public data")
def test_the_readme_shows_the_answers_for_public_data(follow):
    data, readme = ROOT / os.environ["UMEPI_TEST_DATA"], " ".join((ROOT / "README.md").read_text().split())
    Path("online_retail.csv").write_bytes(gzip.decompress((data / "online_retail.csv.gz").read_bytes()))
    follow("README.md", is_about_the_gift_shop)
    with umepi_db.connect("gifts.duckdb") as db:
        assert db.run(1).episodes()["steps"].list.len().to_list() == 20 * [1]
        assert db.discover(mtd="30d", ordered=True).episode_count == 0
    with umepi_db.connect() as db:
        db.load(data / "logs" / "sepsis.csv.gz", sequence="sequence")
        found = db.discover(mtd="7d", ordered=True).episodes()
    assert f"finds {len(found)}. One is `{found['episode'][0]}`, which {found['sequences'][0]} stays follow." in readme


def test_the_tutorial_ends_with_a_contact_list_and_a_report(follow):
    follow("docs/tutorial.md")
    first = pl.read_csv("contacts.csv").row(0, named=True)
    assert (first["sequence"], first["start_timestamp"][:10], first["remaining_utility"]) == ("C300", "2025-12-27", 113)
    assert "Staging bench" in Path("garden.html").read_text()
    with umepi_db.connect("episodes.duckdb") as db:
        (last,) = db.explain("Bird feeder -> Bird seed").occurrences.select(pl.max("end_timestamp")).row(0)
        shop = db.run(1).episodes()["episode"].to_list()
    assert last.month == 6
    with umepi_db.connect("sales.duckdb") as db:
        assert db.run(1).episodes()["episode"].to_list() == shop


def test_the_python_page_runs_and_runs_again(in_a_checkout):
    in_a_checkout("example", "--db", "shop.duckdb")
    names = {}
    for language, text in 2 * blocks("docs/python.md"):
        if language == "python":
            exec(text, names)
    assert names["run"].episode_count == 20


def test_the_recipes_for_contacts_a_nightly_job_and_a_model(follow):
    names = follow("docs/using.md")
    written = sqlite3.connect("warehouse.sqlite").execute("SELECT sequence FROM umepi_next").fetchall()
    with umepi_db.connect("nightly.duckdb") as db:
        assert [key for (key,) in written] == db.next(dataset="default")["sequence"].to_list() != []
        assert db.sql("SELECT sum(utility) FROM events").item() == sum(
            pl.read_csv(name).filter(condition)["amount"].sum()
            for name, condition in (("history.csv", pl.col("day") < "2025-09-28"), ("latest.csv", True))
        )
    assert names["auc"] > 0.7
    contacts, offers = pl.read_csv("contacts.csv"), pl.read_csv("offers.csv")
    assert len(contacts) > len(offers) == contacts["sequence"].n_unique()
    assert sorted(offers.select("sequence", "expected_utility").rows()) == sorted(
        contacts.group_by("sequence").agg(pl.max("expected_utility")).rows()
    )
    assert set(names["train"]["sequence"]).isdisjoint(names["test"]["sequence"])


def test_the_readme_links_every_page():
    readme = (ROOT / "README.md").read_text()
    pages = ["CONTRIBUTING.md", *(f"docs/{page.name}" for page in (ROOT / "docs").glob("*.md"))]
    assert [page for page in pages if f"]({page})" not in readme] == []


def test_the_examples_are_what_their_scripts_write(tmp_path):
    for script in ("make_garden.py", "make_alarms.py", "make_app.py", "make_steps.py"):
        runpy.run_path(ROOT / "examples" / script)["write"](tmp_path)
    written = [ROOT / "examples" / f"{name}.csv" for name in ("app", "printers", "clicks", "fines")]
    for kept in (SALES, CUSTOMERS, ALARMS, *written):
        assert (tmp_path / kept.name).read_text() == kept.read_text()


def test_the_guide_shows_the_dbt_model_that_is_in_examples(in_a_checkout):
    path = ROOT / "examples" / "dbt" / "models" / "top_episodes.py"
    assert ("python", path.read_text()) in blocks("docs/guide.md")

    class Dbt:
        def ref(self, name):
            return session.sql(f"from {name}")

    session = duckdb.connect()
    session.execute("BEGIN; CREATE VIEW sales AS FROM 'examples/sales.csv'")
    assert runpy.run_path(path)["model"](Dbt(), session)["episode"][0] == "ESP-1"


@pytest.mark.skipif("UMEPI_TEST_DBT" not in os.environ, reason="UMEPI_TEST_DBT does not name a dbt command")
def test_dbt_runs_the_model(in_a_checkout, tmp_path):
    for _ in range(2):
        done = subprocess.run([os.environ["UMEPI_TEST_DBT"], "run"], cwd="examples/dbt", capture_output=True, text=True)
        assert done.returncode == 0, done.stdout
    db = umepi_db.connect(tmp_path / "examples" / "dbt" / "warehouse.duckdb")
    assert db.sql("select count(*), max(utility), max(run_id) from top_episodes").row(0) == (20, 4980, 2)


def test_the_reference_is_current():
    reference = runpy.run_path(ROOT / "docs" / "reference.py")["reference"]()
    assert (ROOT / "docs" / "reference.md").read_text() == reference, "run `make docs`"
    assert "|  |" not in reference, "a flag has no help"


def test_every_public_column_and_name_is_documented(example):
    tables = (ROOT / "docs" / "tables.md").read_text()
    columns = example.sql("select table_name, column_name from information_schema.columns where table_schema = 'umepi'")
    assert [row for row in columns.rows() if row[0][0] != "_" and not all(f"`{name}`" in tables for name in row)] == []
    python = (ROOT / "docs" / "python.md").read_text()
    names = [*umepi_db.__all__, *dir(umepi_db.Database), *dir(example.mine(top_k=1, mtd=0))]
    assert [name for name in names if name[0] != "_" and not re.search(rf"[`.]{name}\b", python)] == []


def anchors(page):
    """What GitHub makes of the page's headings."""
    prose = re.sub(r"^```.*?^```$", "", page.read_text(), flags=re.DOTALL | re.MULTILINE)
    headings = re.findall(r"^#+ (.*)", prose, re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    links = re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)", page.read_text())
    targets = [(page.parent / (path or page.name), anchor) for path, anchor in links]
    assert [target for target, _ in targets if not target.exists()] == []
    assert [f"{target.name}#{anchor}" for target, anchor in targets if anchor and anchor not in anchors(target)] == []
