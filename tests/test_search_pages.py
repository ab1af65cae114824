"""The pages on searching and on reading a search show what the product gives for the example."""

import re

import polars as pl
import pytest
import test_docs
from conftest import ROOT

import umepi_db

follow, in_a_checkout = test_docs.follow, test_docs.in_a_checkout


def prose(page):
    return " ".join((ROOT / "docs" / page).read_text().split())


@pytest.mark.parametrize("page", ["docs/mining.md", "docs/tables.md"])
def test_the_page_prints_what_is_shown_in_an_empty_folder(follow, page):
    follow(page)


def test_the_figures_of_the_page_on_discover(follow, cli):
    follow("docs/discover.md")
    page = prose("discover.md")
    gap, suggested = re.search(r"is (\d+ days),.*--mtd (\w+)", cli("discover", code=2).stderr, re.DOTALL).groups()
    assert f"it suggests `{suggested}`, because the median gap between a customer's visits is {gap}." in page
    with umepi_db.connect("discover.duckdb") as db:
        real, padded = (db.explain(f"Lawn mower -> Edging shears{more}").lift for more in ("", " -> Compost"))
        assert f"has a lift of {real:.2f}, and with `-> Compost` added it has {padded:.2f}." in page

        choices = re.findall(r"\| `(\d+d)` \| `(.*?)` \| (\d+) \| ([\d.]+) \|", page)
        assert len(choices) == 3
        for mtd, episode, support, lift in choices:
            row = db.discover(mtd=mtd).episodes().filter(episode=episode).row(0, named=True)
            assert (str(row["support"]), f"{row['lift']:.2f}") == (support, lift)


@pytest.mark.parametrize(
    ("search", "event_types", "needed", "words"),
    [
        (lambda db: db.match(["A -> B"], mtd=1), 10, 5, "a pair needs {} sequences when it is the only episode"),
        (lambda db: db.discover(mtd=1), 10, 12, "it needs {} sequences among 10 event types"),
        (lambda db: db.discover(mtd=1), 1000, 26, "and {} among 1,000."),
    ],
)
def test_how_many_sequences_make_an_order_real(search, event_types, needed, words):
    def is_ordered(sequences):
        pairs = [(f"pair {at}", time, event) for at in range(sequences) for time, event in enumerate("AB")]
        others = [(f"other {at}", 0, f"event {at % (event_types - 2)}") for at in range(5000)]
        with umepi_db.connect() as db:
            db.load(pl.DataFrame(pairs + others, schema=["sequence", "time", "event"], orient="row"))
            return search(db).episodes()["ordered"].item()

    assert (is_ordered(needed - 1), is_ordered(needed)) == (False, True)
    assert words.format(needed) in prose("order.md")


def test_the_figures_in_the_prose_of_the_page_on_steps():
    with umepi_db.connect() as db:
        db.load(ROOT / "examples" / "fines.csv", sequence="fine", time="day", event="step")
        assert f"raises the support from {db.explain('Issued -> Payment', mtd='60d').support} to" in prose("steps.md")
        shop = {"sequence": "customer", "time": "day", "event": "product", "utility": "amount"}
        db.load(ROOT / "examples" / "printers.csv", dataset="shop", **shop)
        found = db.discover(dataset="shop", mtd="6w", starts_with="Printer").episodes()["episode"]
        assert found.str.contains("Cable").any()


def test_the_page_of_definitions_loads_the_papers_example(in_a_checkout):
    (command,) = re.findall(r"`umepi-db (load .*?)`", prose("definitions.md"))
    assert "total utility 94" in in_a_checkout(*command.split()).stderr


def test_the_python_page_gives_the_value_in_its_comment(cli):
    cli("example", "--db", "shop.duckdb")
    names = {}
    for language, text in test_docs.blocks("docs/python.md"):
        if language == "python":
            exec(text, names)
    assert f".utility # {names['worth']:.0f} " in prose("python.md")
    assert all(len(names[name]) for name in ("episodes", "likely", "buyers", "large"))
