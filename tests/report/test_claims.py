"""The page says no more than the run has shown."""

import random

import cases
import pytest
from discovery.planted import MTD, noise, plant
from facts import assert_mentions

from .conftest import content_of


def test_each_reason_for_an_order_that_is_not_real(db, written):
    habits = ["AB"] * 23 + ["BA"] * 106 + ["CD", "DC"] * 40 + ["EF"] * 3 + ["GHG"] * 40 + ["IIJ", "JII"] * 40
    cases.load(db, [(key, time, event, 1) for key, habit in enumerate(habits) for time, event in enumerate(habit)])
    db.match(["A -> B", "C -> D", "E -> F", "G -> H -> G", "I -> I -> J"], mtd=2)
    findings = content_of(written(db))["shortList"]["findings"]
    facts = [
        ("23 times", "other way round more often", "106 times"),
        ("in either order", "40 times"),
        ("too thin",),
        ("no direction",),
        ("in either order", "another order", "up to 40 times"),
    ]
    for finding, own in zip(findings, facts, strict=True):
        assert_mentions(finding["sentence"], own)
    assert [finding["inEitherOrder"] for finding in findings] == [False, True, True, True, True]


@pytest.mark.parametrize(
    ("options", "heading"),
    [
        ({"min_lift": 1000}, "weaker than was asked for"),
        ({"max_length": 1}, "Nothing was tested"),
        ({"exclude": "a"}, "stands out from chance"),
    ],
)
def test_an_empty_page_names_what_emptied_it(db, written, options, heading):
    rng = random.Random(1)
    cases.load(db, noise(rng) + plant(rng, (("a",), ("b",)), 80))
    db.discover(mtd=MTD, **options)
    content = content_of(written(db))
    assert_mentions(content["ifEmpty"]["heading"], heading)
    assert_mentions(content["headline"], "with a lift of")
