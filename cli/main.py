"""The command group, and the exit code of each kind of failure."""

import atexit
import gc
import os
import sys
from collections.abc import Callable
from typing import Annotated

import typer

import umepi_db
from umepi_db.core.errors import InputError, MissingMtdError, RunStoppedError, UmepiError, unspelled
from umepi_db.kinds import KINDS

from .example import example
from .explain import explain
from .interrupts import stopping_on_ctrl_c
from .load import load
from .manage import drop, export
from .next import next
from .parsing import Command, Commands
from .passwords import hide_passwords
from .pasting import to_paste, with_flags
from .query import datasets, rules, runs, sql
from .report import report
from .search import search_command
from .terminal import say

app = typer.Typer(
    name="umepi-db",
    cls=Commands,
    no_args_is_help=True,
    add_completion=False,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)


def _show_version(asked: bool) -> None:
    if asked:
        print(f"umepi-db {umepi_db.__version__}")
        raise typer.Exit


@app.callback()
def _group(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """Find the patterns of events that carry the most value, such as a lawn mower followed by shears within 30 days.

    Such a pattern is called an episode. You load your events into a dataset and search it. Each search is stored as a
    run, which the other commands read.
    """


_COMMANDS: dict[str, tuple[Callable[..., None], ...]] = {
    "Get data in": (example, load),
    "Search for episodes": tuple(map(search_command, KINDS.values())),
    "Look at the results": (explain, rules, next, sql),
    "Pass the results on": (report, export),
    "Manage the database": (datasets, runs, drop),
}
for heading, commands in _COMMANDS.items():
    for command in commands:
        app.command(command.__name__, cls=Command, rich_help_panel=heading)(command)


def _with_likely_mtd(arguments: list[str], mtd: str) -> list[str]:
    # UMEPI_DB may have been set for this command alone.
    names_a_db = any(word.partition("=")[0] == "--db" for word in arguments)
    db = ["--db", path] if (path := os.environ.get("UMEPI_DB")) and not names_a_db else []
    return with_flags(arguments, "--mtd", mtd, *db)


@stopping_on_ctrl_c()
def main() -> None:
    hide_passwords(sys.argv[1:])
    # Imports make many objects and little garbage, so collecting as often as Python does only slows the start.
    gc.set_threshold(200_000)
    atexit.register(gc.freeze)
    # Typer would build every command's parser, which takes as long as a small search.
    named = [command for command in app.registered_commands if [command.name] == sys.argv[1:2]]
    app.registered_commands = named or app.registered_commands
    try:
        app()
    except MissingMtdError as error:
        advice = to_paste("Try this:", _with_likely_mtd(sys.argv[1:], error.likely))
        say(f"Error: {error.cause}", error.reason, *advice)
        sys.exit(2)
    except UmepiError as error:
        say(f"Error: {unspelled(error)}")
        sys.exit(3 if isinstance(error, RunStoppedError) else 2 if isinstance(error, InputError) else 1)
