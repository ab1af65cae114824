"""Python is told of keywords, and the command line of flags."""

import ast
import inspect
import pickle
import re

import polars as pl
import pytest
from conftest import EVENTS, ROOT

import umepi_db
from umepi_db.core.spelling import SWITCHES, WITH_A_VALUE, command, settings, with_keywords
from umepi_db.sources.source import OpenQuestionError

FLAG = r"(?<![\w-])--[a-z]|`umepi-db "


@pytest.mark.parametrize(
    ("written", "python"),
    [
        ("Give --table or --query, not both.", "Give `table=` or `query=`, not both."),
        ("Use --min-util-abs, or --min-util 1%.", "Use `min_util_abs=`, or `min_util='1%'`."),
        ("With --top-k 20 --time-budget 20s you", "With `top_k=20, time_budget='20s'` you"),
        ("Try --min-lift 1.25. Or --mtd 3.", "Try `min_lift=1.25`. Or `mtd=3`."),
        ("with --decimal , and --replace.", "with `decimal=','` and `replace=True`."),
        ("--time-format day-first (--time-format '%d')", "`time_format='day-first'` (`time_format='%d'`)"),
        ("--closed is True or False", "`closed=` is True or False"),
        ("Run `umepi-db load` first, or check --db.", "Run `load()` first, or check `connect(database=)`."),
        ("`mine --shape serial --min-length 2` and `sql`", "`mine(shape='serial', min_length=2)` and `sql`"),
        ("The file's 'a --time' isn't --time.", "The file's 'a --time' isn't `time=`."),
    ],
)
def test_flags_become_keywords(written, python):
    assert with_keywords(written) == python == with_keywords(python)


@pytest.mark.parametrize("text", ["--time.csv", "a--time", "in/--time", "--time/a", "--other", '"it\'s --time"'])
def test_the_users_own_text_stays(text):
    assert with_keywords(f"There is no {text} here.") == f"There is no {text} here."


def test_any_value_can_be_pasted():
    assert with_keywords(settings(event="`a` --time", year=7)) == "`event='`a` --time', year=7`"
    assert command("compare", outcome="it's") == '`compare(outcome="it\'s")`'


def test_the_keywords_are_those_of_the_public_methods():
    defaults = {
        name: parameter.default
        for method_name, method in inspect.getmembers(umepi_db.Database, inspect.isfunction)
        for name, parameter in inspect.signature(method).parameters.items()
        if method_name[0] != "_"
    }
    without_a_flag = {"self", "source", "episode", "episodes", "parameters", "progress", "on_warning", "client"}
    assert {name for name, default in defaults.items() if default is False} == SWITCHES
    assert defaults.keys() - without_a_flag - SWITCHES == WITH_A_VALUE


def written_strings(path):
    """All but docstrings, what `either` keeps for the command line, and the sections of a report."""
    tree = ast.parse(path.read_text())
    calls = [node for node in ast.walk(tree) if isinstance(node, ast.Call) and isinstance(node.func, ast.Name)]
    place = {"either": 0, "Section": 1}
    skipped = {node.value for node in ast.walk(tree) if isinstance(node, ast.Expr)}
    skipped |= {node for call in calls if call.func.id in place for node in ast.walk(call.args[place[call.func.id]])}
    constants = [node for node in ast.walk(tree) if isinstance(node, ast.Constant) and node not in skipped]
    return [node.value for node in constants if isinstance(node.value, str)]


def test_no_message_of_the_library_keeps_a_flag():
    sources = [path for path in (ROOT / "umepi_db").rglob("*.py") if path.name != "spelling.py"]
    written = [text for path in sources for text in written_strings(path) if re.search(FLAG, text)]
    assert len(written) > 200
    assert {text for text in written if re.search(FLAG, with_keywords(text))} == {"--max-duration"}


@pytest.mark.parametrize(
    ("call", "said"),
    [
        (lambda db: umepi_db.connect("postgresql://host/db"), "`connect(database=)` takes"),
        (lambda db: db.load(EVENTS), "Add to it with `append=True`"),
        (lambda db: db.load(pl.DataFrame({"day": [1], "item": ["A"]}), dataset="b"), "`time='day', event='item'`"),
        (lambda db: db.mine(min_util=5, mtd=2), "Write `min_util='5%'`"),
        (lambda db: db.mine(top_k=1, mtd="2 d"), "`mtd='2 d'` is a duration"),
        (lambda db: db.mine(top_k=9, mtd=2, max_episodes=1), "raise `max_episodes=`"),
        (lambda db: db.discover(mtd=2, min_lift=0), "`min_lift=` takes"),
        (lambda db: db.compare(mtd=2), "`groups=FILE`"),
        (lambda db: db.match("A", run=1), "or `run=`, not both"),
        (lambda db: db.sql("create table t (a int)"), "unless you add `write=True`. For a file, write the frame"),
        (lambda db: db.run(9), "`runs()` lists them"),
        (lambda db: db.rules(min_confidence="x"), "`min_confidence=` takes"),
        (lambda db: db.run().rules("x"), "`min_confidence=` takes"),
        (lambda db: db.explain("A", run=1, dataset="default"), "`run=` explains"),
        (lambda db: db.next(prefix="x"), "the database of `to=`"),
        (lambda db: db.run().next(as_of="x"), "`as_of=`"),
        (lambda db: db.export(), "(`output=`, `format=`)"),
        (lambda db: db.report(3), "`output=` takes"),
        (lambda db: db.drop(), "either `dataset=NAME` or `run=ID`"),
    ],
)
def test_each_method_names_keywords(example, call, said):
    example.mine(top_k=1, mtd=2)
    with pytest.raises(umepi_db.UmepiError) as raised:
        call(example)
    assert said in str(raised.value) == str(pickle.loads(pickle.dumps(raised.value)))
    assert not re.search(FLAG, repr(raised.value))


def test_warnings_name_keywords_in_python_and_flags_on_the_command_line(db, cli):
    heard = []
    assert "`year=` changed nothing" in db.load(EVENTS, year=2020).warnings[0]
    assert db.mine(min_util=1, mtd=1, on_warning=heard.append).warnings == tuple(heard)
    assert "Try `top_k=20`" in heard[0]
    assert "--year changed nothing" in cli("load", EVENTS, "--year", 2020).stderr
    assert "Try --top-k 20 " in cli("mine", "--min-util", 1, "--mtd", 1).stderr
    assert "--mtd '2 d' is a duration" in cli("mine", "--top-k", 1, "--mtd", "2 d", code=2).stderr


def test_an_error_is_pickled_whatever_its_constructor_takes():
    error = pickle.loads(pickle.dumps(OpenQuestionError("Which sheet?", "sheet", "Sales", "It is the largest.")))
    assert (type(error), str(error), error.likely) == (OpenQuestionError, "Which sheet?", "Sales")
