"""The pages on searching and on reading a search show what the product gives for the example."""

import re

import pytest
import test_docs
from conftest import ROOT

import umepi_db

follow = test_docs.follow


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
        first = db.run(1)
        assert f"account for {first.covered_utility / first.total_utility:.0%} of all sales" in page
        real, padded = (db.explain(f"Lawn mower -> Edging shears{more}").lift for more in ("", " -> Compost"))
        assert f"has a lift of {real:.2f}, and with `-> Compost` added it has {padded:.2f}." in page

        choices = re.findall(r"\| `(\d+d)` \| `(.*?)` \| (\d+) \| ([\d.]+) \|", page)
        assert len(choices) == 4
        for mtd, episode, support, lift in choices:
            row = db.discover(mtd=mtd).episodes().filter(episode=episode).row(0, named=True)
            assert (str(row["support"]), f"{row['lift']:.2f}") == (support, lift)


def test_the_python_page_gives_the_value_in_its_comment(cli):
    cli("example", "--db", "shop.duckdb")
    names = {}
    for language, text in test_docs.blocks("docs/python.md"):
        if language == "python":
            exec(text, names)
    assert f".utility # {names['worth']:.0f} " in prose("python.md")
    assert all(len(names[name]) for name in ("episodes", "likely", "buyers", "large"))
