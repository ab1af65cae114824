"""The explicit signatures of the public API, against their docstrings and against the declared options."""

import inspect
import re
from dataclasses import MISSING

import pytest

import umepi_db
from umepi_db.core.request import options_of

METHODS = [
    method
    for public in (umepi_db.Database, umepi_db.Run)
    for name, method in inspect.getmembers(public, inspect.isfunction)
    if name[0] != "_"
]


def parameters(function):
    return {name: each.default for name, each in inspect.signature(function).parameters.items() if name != "self"}


@pytest.mark.parametrize("function", [umepi_db.connect, *METHODS], ids=lambda function: function.__qualname__)
def test_every_parameter_is_described(function):
    described = re.findall(r"^    (\w+): \S", inspect.getdoc(function).partition("Args:")[2], re.MULTILINE)
    assert described == list(parameters(function))


@pytest.mark.parametrize(("kind", "extra"), [("mine", {"client"}), ("discover", set())])
def test_signatures_agree_with_the_declared_options(kind, extra):
    as_default = {MISSING: inspect.Parameter.empty, (): None}
    declared = {name: as_default.get(option.default, option.default) for name, option in options_of(kind).items()}
    others = dict.fromkeys({"dataset", "progress", "on_warning"} | extra)
    assert parameters(getattr(umepi_db.Database, kind)) == declared | others


def test_every_option_has_its_column(example):
    assert {*options_of("mine"), *options_of("discover")} <= set(example.runs().columns)
