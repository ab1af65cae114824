"""The options of a load."""

import dataclasses
import inspect

import pytest
from facts import assert_mentions

import umepi_db
from umepi_db.core.load_options import INPUT_FORMATS, Options
from umepi_db.sources.readers.formats import FORMATS

DECLARED = {option.name: option for option in dataclasses.fields(Options)}


def test_each_option_is_a_keyword_with_the_same_default():
    keywords = inspect.signature(umepi_db.Database.load).parameters
    assert {name: keywords[name].default for name in DECLARED} == vars(Options()) | {"keep": None}


def test_the_help_names_every_format():
    assert tuple(FORMATS) == INPUT_FORMATS
    assert ", ".join(FORMATS) in DECLARED["input_format"].metadata["option"].help


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"losses": "drop"}, "losses=` takes one of set-aside, keep"),
        ({"returns": True}, "returns=` takes one of set-aside, net"),
        ({"empty_amount": 0}, "empty_amount=` takes one of set-aside, zero"),
        ({"year": 10000}, ("year=`", "1 to 9,999")),
        ({"no_header": "yes"}, "no_header=` is True or False"),
        ({"sequence": "time", "sequence_per_file": True}, "sequence=` or `sequence_per_file=True"),
    ],
)
def test_options_are_checked(load, options, cause):
    assert_mentions(load.refusal("time,event\n1,A\n", **options), cause)
