"""Python is told of keywords, and the command line of flags."""

import ast
import inspect
import pickle
import re
import subprocess
import sys

import polars as pl
import pytest
from conftest import EVENTS, ROOT

import umepi_db
from umepi_db.core.spelling import DB, Placeholder, command, for_command_line, for_python, mention, settings
from umepi_db.sources.source import OpenQuestionError

FLAG = r"(?<![\w-])--[a-z]|`umepi-db "


@pytest.mark.parametrize(
    ("message", "command_line", "python"),
    [
        (mention("min_util_abs"), "--min-util-abs", "`min_util_abs=`"),
        (settings(top_k=20, time_budget="20s"), "--top-k 20 --time-budget 20s", "`top_k=20, time_budget='20s'`"),
        (settings(replace=True), "--replace", "`replace=True`"),
        (settings(groups=Placeholder("FILE")), "--groups FILE", "`groups=FILE`"),
        (settings(event="`a` --time"), "--event '`a` --time'", "`event='`a` --time'`"),
        (command("compare", outcome="a b"), "`umepi-db compare --outcome 'a b'`", "`compare(outcome='a b')`"),
        (DB, "--db", "`connect(database=)`"),
    ],
)
def test_one_message_has_both_spellings(message, command_line, python):
    assert for_command_line(f"Try {message} or {message}.") == f"Try {command_line} or {command_line}."
    assert for_python(f"Try {message} or {message}.") == f"Try {python} or {python}."


@pytest.mark.parametrize("name", ["--time", "my --time 3 file.csv", "`umepi-db load`"])
def test_the_users_own_text_stays(db, name):
    with pytest.raises(umepi_db.InputError, match=re.escape(name)):
        db.load(name)


def test_a_program_that_has_run_the_command_line_is_still_told_of_keywords(tmp_path):
    program = """
import contextlib, sys, umepi_db
from umepi_db.cli.main import main
sys.argv = ["umepi-db", "drop"]
with contextlib.suppress(SystemExit):
    main()
umepi_db.connect().drop()
"""
    said = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True, cwd=tmp_path).stderr
    assert "--dataset NAME" in said and "`dataset=NAME`" in said


LIBRARY = [ast.parse(path.read_text()) for path in (ROOT / "umepi_db").rglob("*.py") if path.name != "spelling.py"]


def calls_of(*names):
    nodes = (node for tree in LIBRARY for node in ast.walk(tree))
    return [node for node in nodes if isinstance(node, ast.Call) and getattr(node.func, "id", None) in names]


def test_messages_name_only_keywords_of_the_public_methods():
    methods = {name: each for name, each in vars(umepi_db.Database).items() if name[0] != "_"}
    keywords = {name for method in methods.values() for name in inspect.signature(method).parameters}
    named = {call.args[0].value for call in calls_of("mention") if isinstance(call.args[0], ast.Constant)}
    named |= {each.arg for call in calls_of("settings", "command") for each in call.keywords if each.arg}
    assert len(named) > 50 and named <= keywords
    assert {call.args[0].value for call in calls_of("command")} <= methods.keys()


def test_no_message_of_the_library_spells_a_flag_itself():
    """Docstrings may, and so may what `either` keeps for the command line."""
    nodes = [node for tree in LIBRARY for node in ast.walk(tree)]
    skipped = {node.value for node in nodes if isinstance(node, ast.Expr)}
    skipped |= {node for call in calls_of("either") for node in ast.walk(call.args[0])}
    written = [node.value for node in nodes if isinstance(node, ast.Constant) and node not in skipped]
    assert {text for text in written if isinstance(text, str) and re.search(FLAG, text)} == {"--max-duration"}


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
