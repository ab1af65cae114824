"""The explicit signatures of the public API, against their docstrings and against the declared options."""

import inspect
import re
from dataclasses import MISSING

import pytest

import umepi_db
from umepi_db.kinds import KINDS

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
    assert sorted(described) == sorted(parameters(function))


@pytest.mark.parametrize("kind", KINDS)
def test_signatures_agree_with_the_declared_options(kind):
    as_default = {MISSING: inspect.Parameter.empty, (): None}
    options = KINDS[kind].request.declared()
    declared = {name: as_default.get(option.default, option.default) for name, option in options.items()}
    others = dict.fromkeys(["dataset", "progress", "on_warning", "client"])
    assert parameters(getattr(umepi_db.Database, kind)) == declared | others


def test_a_method_describes_an_option_in_the_words_of_its_flag():
    described = inspect.getdoc(umepi_db.Database.mine)
    assert f"closed: {KINDS['mine'].request.declared()['closed'].help}" in described
    assert "time_budget: Stop a search for `top_k=` after" in described
