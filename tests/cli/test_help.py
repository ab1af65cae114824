"""The help is grouped, whole and true, and its examples run."""

import inspect
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import polars as pl
import pytest
import typer
from conftest import COMMAND, EVENTS
from typer.testing import CliRunner

import umepi_db
from umepi_db.cli.help import flag_sections
from umepi_db.cli.help_examples import EXAMPLES
from umepi_db.cli.main import app
from umepi_db.core.choices import SET_ASIDE

COMMANDS = typer.main.get_command(app).commands


def page(*command, columns=80):
    done = CliRunner().invoke(app, [*command, "--help"], env={"COLUMNS": str(columns)})
    assert done.exit_code == 0
    return done.stdout


def flowing(text):
    return " ".join(text.split())


@pytest.mark.parametrize("columns", [60, 80, 200])
def test_commands_are_grouped_and_no_summary_is_cut_off(columns):
    shown = page(columns=columns)
    assert re.search(r"Get data in:\n  example .*Search for episodes:\n  discover ", shown, re.DOTALL)
    assert max(map(len, shown.splitlines())) < columns
    for name, command in COMMANDS.items():
        assert f"{name} {command.help.splitlines()[0]}" in flowing(shown)


@pytest.mark.parametrize("name", COMMANDS)
def test_a_page_has_every_flag_in_sentences_and_ends_with_an_example(name):
    shown = page(name)
    assert flowing(shown).endswith(flowing(EXAMPLES[name])) and f"umepi-db {name}" in EXAMPLES[name]
    assert max(map(len, shown.splitlines())) <= 80
    for flag in COMMANDS[name].params:
        assert re.fullmatch(r"[A-Z].*\.", flag.help) and flag.help in flowing(shown)
        assert flag.param_type_name == "argument" or all(spelling in shown for spelling in flag.opts)


def test_flags_are_grouped():
    groups = {heading: [term for term, _ in rows] for heading, rows in flag_sections(COMMANDS["mine"]).items()}
    assert groups["What to look for"][0] == "--mtd, --max-duration D"
    assert "--shape any|serial|simultaneous" in groups["Filters"]
    assert "-o, --output FILE" in groups["Output"]


@pytest.mark.parametrize("name", [name for name in COMMANDS if hasattr(umepi_db.Database, name)])
def test_a_flag_has_the_default_of_its_keyword(name):
    keywords = inspect.signature(getattr(umepi_db.Database, name)).parameters
    for flag in COMMANDS[name].params:
        if flag.name in keywords and keywords[flag.name].default is not inspect.Parameter.empty:
            default = keywords[flag.name].default
            assert str(flag.default) == str(None if default is SET_ASIDE else default), flag.name


def test_discover_states_the_support_that_it_needs(db):
    rows = dict(flag_sections(COMMANDS["discover"])["Filters"])
    assert "always needs 3 occurrences" in rows["--min-support N"] and "1" not in rows["--min-support N"]
    assert "always needs 3," in rows["--min-sequences N"] and "1" not in rows["--min-sequences N"]
    assert dict(flag_sections(COMMANDS["mine"])["Filters"])["--min-support N"].endswith("The default is 1.")
    db.load(pl.DataFrame({"time": [1, 2, 3], "event": ["A", "A", "B"]}))
    assert "needs 3 occurrences" in db.discover(mtd=1, contains="A", min_support=1).warnings[0]


@pytest.fixture(scope="module")
def garden(tmp_path_factory):
    path = tmp_path_factory.mktemp("garden") / "episodes.duckdb"
    subprocess.run([COMMAND, "example", "--db", path], check=True, capture_output=True)
    return path


@pytest.mark.parametrize("name", COMMANDS)
def test_the_example_runs_as_it_is_shown(cli, garden, name):
    shutil.copy(garden, "episodes.duckdb")
    script = page(name).rpartition("Example")[2].partition("\n")[2]
    path = f"{Path(COMMAND).parent}{os.pathsep}{os.environ['PATH']}"
    done = subprocess.run(["sh", "-ec", script], env=os.environ | {"PATH": path}, capture_output=True, text=True)
    assert done.returncode == 0 and "Warning" not in done.stderr, done.stderr
    assert done.stdout.count("\n") > 2 or name in ("load", "drop")


def test_ordinary_flags_are_read_without_pydantic(cli):
    """Typer imports it from 0.29 on, unless cli/parsing.py has taken every value."""
    cli("load", EVENTS)
    watch = "import atexit, sys; atexit.register(lambda: print('pydantic' in sys.modules))"
    script = f"{watch}; from umepi_db.cli.main import main; main()"
    flags = ["--top-k", "1", "--mtd", "1", "--closed", "--exclude", "A", "--shape", "serial", "-o", "out.csv"]
    assert subprocess.check_output([sys.executable, "-c", script, "mine", *flags], text=True) == "False\n"


@pytest.mark.parametrize("flags", [["--top-k", "x"], ["--shape", "round"], ["--limit", "-1"], ["--limit", "9" * 10]])
def test_the_parser_still_refuses_a_wrong_value(cli, flags):
    assert f"Invalid value for '{flags[0]}'" in cli("mine", "--mtd", "1", *flags, code=2).stderr
