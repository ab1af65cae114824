"""The command group, and the exit code of each kind of failure."""

import atexit
import gc
import sys
from typing import Annotated

import typer

import umepi_db

from .explain import explain
from .interrupts import watch_for_ctrl_c
from .load import load
from .manage import drop, export
from .mine import search_command
from .query import datasets, rules, runs, sql
from .report import report
from .terminal import say

app = typer.Typer(
    name="umepi-db",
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
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version and exit.")
    ] = False,
) -> None:
    """Find the ordered patterns of events that carry the most value: load, mine, then query with SQL."""


for command in (
    load,
    search_command("discover"),
    search_command("mine"),
    sql,
    explain,
    rules,
    report,
    export,
    datasets,
    runs,
    drop,
):
    app.command()(command)


def main() -> None:
    watch_for_ctrl_c()
    # Imports make many objects and little garbage, so collecting as often as Python does only slows the start.
    gc.set_threshold(200_000)
    atexit.register(gc.freeze)
    try:
        app()
    except umepi_db.UmepiError as error:
        say(f"Error: {error}")
        sys.exit({umepi_db.InputError: 2, umepi_db.RunStoppedError: 3}.get(type(error), 1))
