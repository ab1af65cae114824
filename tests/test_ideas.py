"""Every figure in docs/ideas.md is what the product gives for the rows on that page."""

import re
import shlex
from fractions import Fraction

import polars as pl
import pytest
from conftest import ROOT

import umepi_db

PAGE = (ROOT / "docs" / "ideas.md").read_text()
BLOCKS = re.findall(r"^```(\w*)\n(.*?)^```$", PAGE, re.DOTALL | re.MULTILINE)
SECTIONS = dict(part.split("\n", 1) for part in PAGE.split("\n## ")[1:])
(ROWS,) = [text for language, text in BLOCKS if language == "csv"]
MTD = int(re.search(r"uses an MTD of (\d+) days", PAGE)[1])
EPISODE, WITH_CAKE = "coffee -> beans", "{cake, coffee} -> beans"


def says(words):
    plain = PAGE.replace("**", "").replace("\N{MULTIPLICATION SIGN}", "*").replace("\N{MINUS SIGN}", "-")
    return words in " ".join(plain.split())


def table(section):
    """The rows of the section's table, without its heading. Whole numbers become integers."""
    lines = [line.split("|")[1:-1] for line in SECTIONS[section].splitlines() if line.startswith("|")][2:]
    return [tuple(int(cell) if cell.strip().isdigit() else cell.strip(" `") for cell in line) for line in lines]


@pytest.fixture(scope="module")
def cafe():
    with umepi_db.connect() as db:
        rows = pl.read_csv(ROWS.encode())
        db.load(rows, sequence="customer", time="day", event="product", unit_utility="price")
        yield db


@pytest.fixture(scope="module")
def instances(cafe):
    return cafe.sql("select sequence, day(timestamp) as day, event, utility::int as utility from events order by all")


@pytest.fixture(scope="module")
def explained(cafe):
    return cafe.explain(EPISODE, mtd=MTD)


@pytest.fixture(scope="module")
def matched(cafe):
    return cafe.match([EPISODE, WITH_CAKE], mtd=MTD)


def days_of(instances, event):
    return instances.filter(event=event).select("sequence", "day").rows()


def counted_occurrences(explained):
    days = pl.col("start_timestamp", "end_timestamp").dt.day()
    return explained.occurrences.select("sequence", days, "utility").rows()


def test_the_commands_print_what_is_shown(cli, tmp_path):
    (tmp_path / "cafe.csv").write_text(ROWS)
    printed, compared = None, 0
    for language, text in BLOCKS:
        if language == "sh":
            printed = cli(*shlex.split(text)[1:]).stdout
        elif language == "text":
            assert printed == text
            compared += 1
    assert compared == 1


def test_the_counts(cafe):
    dataset = cafe.datasets().row(0, named=True)
    assert says(f"The café has {dataset['event_types']} different events")
    assert says(f"There are {dataset['time_points']} time points")
    assert says(f"There are {dataset['sequences']} sequences")
    assert says(f"total utility is {dataset['total_utility']:.0f}.")
    quantity, utility = cafe.sql("select quantity::int, utility::int from events where quantity > 1").row()
    assert says(f"a utility of {quantity} * {utility // quantity} = {utility}.")


def test_steps_and_length(matched):
    steps, length = matched.episodes().filter(episode=WITH_CAKE).select("steps", "length").row()
    assert says(f"`{WITH_CAKE}`. It has {len(steps)} steps, and its length is {length} events.")


def test_occurrences_and_support(instances, explained):
    counted = {row[:3]: row[3] for row in counted_occurrences(explained)}

    def verdict(customer, start, end):
        if (customer, start, end) in counted:
            return f"yes, worth {counted[customer, start, end]:.0f}"
        return "no, it takes too long" if end - start > MTD else "no, a shorter one lies inside it"

    assert table("Occurrences and support") == [
        (customer, start, end, verdict(customer, start, end))
        for customer, start in days_of(instances, "coffee")
        for buyer, end in days_of(instances, "beans")
        if buyer == customer and end > start
    ]
    assert says(f"`{EPISODE}` has a support of {explained.support} and a utility of {explained.utility:.0f}.")
    assert says(f"C2's coffee on March 1 must then end by March {1 + MTD}.")


def test_coverage(cafe, explained):
    used = pl.concat([explained.contributions, cafe.explain(WITH_CAKE, mtd=MTD).contributions])
    first, both = int(explained.utility), int(used.unique(["sequence", "time", "event"])["utility"].sum())
    assert says(f"their coverage is {first} + {both - first} = {both}.")


def test_confidence(matched):
    rule = matched.rules().filter(episode=EPISODE).row(named=True)
    support, coffees = rule["support"], rule["antecedent_support"]
    assert says(f"There are {coffees} coffees, and `{EPISODE}` has a support of {support}.")
    assert says(f"the confidence is {support} / {coffees} = {rule['confidence']:.0%}.")
    assert says(f"{rule['completed']} / {rule['attempts']} = {rule['completion_rate']:.0%} are complete.")


def test_lift(cafe, instances, explained, matched):
    share = Fraction(len(days_of(instances, "coffee")), len(instances))
    assert says(f"a coffee with a probability of {share}.")
    rooms = [
        (customer, day, len(instances.filter(pl.col("day").is_between(day - MTD, day - 1), sequence=customer)))
        for customer, day in days_of(instances, "beans")
    ]
    shown = [(*room, Fraction(probability)) for *room, probability in table("Lift")]
    assert shown == [(*room, 1 - (1 - share) ** room[-1]) for room in rooms]

    coffee, beans = explained.expected_supports[0]["coffee"], explained.expected_supports[1]["beans"]
    assert sum(row[-1] for row in shown) == pytest.approx(coffee)
    assert says(f"The last column adds up to {coffee:g},")
    assert says(f"after each coffee, and gives {beans:.2f}.")
    assert says(f"Is a support of {explained.support} more than that?")
    assert says(f"{explained.support} / {coffee:g} = {explained.lift:.2f}.")
    excess = matched.episodes()["excess_utility"][0]
    assert says(f"{explained.utility:.0f} * (1 - {coffee:g} / {explained.support}) = {excess:.2f}.")
    assert cafe.discover(mtd=MTD).episode_count == 0


def test_attempts(cafe, instances):
    run, shown = cafe.match([EPISODE], mtd=MTD), table("Attempts")
    assert [row[:3] for row in shown] == [(customer, day, day + MTD) for customer, day in days_of(instances, "coffee")]

    def listed(state, **options):
        days = pl.col("start_timestamp", "deadline_timestamp").dt.day()
        return {(*row, state) for row in run.next(**options).select("sequence", days).rows()}

    # `next` shows only a customer's latest attempt, so those that lapsed are collected day by day.
    last_day = instances["day"].max()
    lapsed = [listed("lapsed", lapsed=True, as_of=f"2025-03-{day:02}") for day in range(1, last_day + 1)]
    assert {row for row in shown if row[-1] != "complete"} == listed("open").union(*lapsed)
    assert says(f"on March {last_day}, the last day of the data")
    began, completed = len(shown), sum(row[-1] == "complete" for row in shown)
    assert says(f"{began} began, and {completed} went on to beans")
