"""The `load` command. Its flags for how to read are those of `Options`."""

import inspect
import os
import re
from typing import Annotated, Any

import typer

import umepi_db
from umepi_db.core.load_options import MissingRolesError, Options
from umepi_db.core.options import MEMORY_LIMIT_HELP, THREADS_HELP, Group, options_of
from umepi_db.core.spelling import as_arguments

from .library import loaded
from .options import DEFAULT_DB, Db, declare_options, option, switch
from .pasting import to_paste
from .terminal import say, status_line, warn


def load(
    sources: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="[SOURCE]...",
            help="Read these files, folders or globs, a postgresql:// URL, or - for standard input. If you name none, "
            "--table reads from --db, and --query from --db or from the files that it names.",
        ),
    ] = None,
    *,
    utilities: Annotated[
        str | None, option(Group.DATA, "FILE", "Take each event's unit utility from this table, such as a price list.")
    ] = None,
    dataset: Annotated[
        str, option(Group.STORING, "NAME", "Store the events under this name, or else under the name default.")
    ] = "default",
    replace: Annotated[bool, switch(Group.STORING, "--replace", "Start the dataset anew if it exists.")] = False,
    append: Annotated[
        bool,
        switch(
            Group.STORING,
            "--append",
            "Add to the dataset if it exists. It remembers how it was loaded, so you need not repeat those flags.",
        ),
    ] = False,
    replace_since: Annotated[
        str | None,
        option(Group.STORING, "TIME", "With --append, first take away the dataset's lines from this time on."),
    ] = None,
    memory_limit: Annotated[str | None, option(Group.BUDGET, "SIZE", MEMORY_LIMIT_HELP)] = None,
    threads: Annotated[int | None, option(Group.BUDGET, "N", THREADS_HELP)] = None,
    db: Db = DEFAULT_DB,
    **options: Any,
) -> None:
    """Read your events from files or from a database into a dataset.

    If you are not sure which flags a file needs, give only its name, and the error will suggest a command.
    """
    given: dict[str, Any] = options | {"dataset": dataset, "utilities": utilities, "replace": replace, "append": append}
    given |= {"replace_since": replace_since, "memory_limit": memory_limit, "threads": threads}
    try:
        with umepi_db.connect(db) as database, status_line() as show:
            summary = loaded(database, source=sources, progress=show, **given)
    except MissingRolesError as error:
        advice = _advice(sources or [], given | error.likely | {"db": db})
        say(f"Error: {error.cause}", *error.preview, *error.doubts, *advice)
        raise typer.Exit(2) from None
    say(*str(summary).split("\n"))
    for warning in summary.warnings:
        warn(warning)


def _advice(sources: list[str], options: dict[str, Any]) -> list[str]:
    """The user's command again, with these options, as a POSIX shell takes it."""
    defaults = inspect.signature(load).parameters
    flags = as_arguments({name: value for name, value in options.items() if value != defaults[name].default})
    paths = [f".{os.sep}{source}" if re.match("-.", source) else source for source in sources]
    return to_paste("This command looks likely; check it before you run it.", ["load", *paths, *flags])


declare_options(load, options_of(Options))
