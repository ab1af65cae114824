"""The command group, and the exit code of each kind of failure."""

import atexit
import gc
import sys
from collections import Counter
from collections.abc import Callable
from typing import Annotated, Any

import typer
from typer.core import TyperCommand, TyperOption

import umepi_db
from umepi_db.core.spelling import speak_of_flags
from umepi_db.kinds import KINDS

from .example import example
from .explain import explain
from .interrupts import watch_for_ctrl_c
from .load import load
from .manage import drop, export
from .next import next
from .passwords import hide_passwords
from .query import datasets, rules, runs, sql
from .report import report
from .search import search_command
from .terminal import log_statements, say, warn

app = typer.Typer(
    name="umepi-db",
    no_args_is_help=True,
    add_completion=False,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)


class _Command(TyperCommand):
    """What every command does alike."""

    def __init__(self, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        verbose = TyperOption(
            param_decls=["--verbose"],
            is_flag=True,
            expose_value=False,
            callback=lambda context, flag, is_given: log_statements() if is_given else None,
            help="Show each SQL statement as it ran, with its time.",
        )
        self.params.append(verbose)

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        """Warns of a flag that takes one value and was given more. The parser keeps the last."""
        *_, given = self.make_parser(ctx).parse_args(list(args))
        for flag, times in Counter(given).items():
            if times > 1 and isinstance(flag, TyperOption) and not (flag.multiple or flag.is_flag):
                # The value is not repeated: it may hold a password.
                hint = {"time": "--time Date,Time", "event": "--event tag,state"}.get(str(flag.name), "")
                hint = f" To join two columns, write {hint}." if hint and self.name == "load" else ""
                warn(f"{flag.opts[0]} was given {times} times, but takes one value. Only the last counts.{hint}")
        return super().parse_args(ctx, args)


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


_COMMANDS: tuple[Callable[..., None], ...] = (
    example,
    load,
    *map(search_command, KINDS.values()),
    next,
    sql,
    explain,
    rules,
    report,
    export,
    datasets,
    runs,
    drop,
)
for command in _COMMANDS:
    app.command(command.__name__, cls=_Command)(command)


def main() -> None:
    watch_for_ctrl_c()
    speak_of_flags()
    hide_passwords(sys.argv[1:])
    # Imports make many objects and little garbage, so collecting as often as Python does only slows the start.
    gc.set_threshold(200_000)
    atexit.register(gc.freeze)
    # Typer would build every command's parser, which takes as long as a small search.
    named = [command for command in app.registered_commands if [command.name] == sys.argv[1:2]]
    app.registered_commands = named or app.registered_commands
    try:
        app()
    except umepi_db.UmepiError as error:
        say(f"Error: {error}")
        sys.exit({umepi_db.InputError: 2, umepi_db.RunStoppedError: 3}.get(type(error), 1))
