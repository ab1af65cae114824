"""How commands declare their flags, and the flags that several of them share."""

import inspect
from collections.abc import Callable, Mapping
from dataclasses import MISSING
from pathlib import Path
from typing import Annotated, Any

import typer

from umepi_db.core.choices import DEFAULT_LIMIT, SET_ASIDE, Format
from umepi_db.core.options import Group, Option
from umepi_db.core.spelling import flag_of, for_command_line


def option(group: Group, metavar: str | None, help: str, *names: str, **more: Any) -> Any:
    return typer.Option(*names, metavar=metavar, help=for_command_line(help), rich_help_panel=group.value, **more)


def switch(group: Group, name: str, help: str) -> Any:
    return option(group, None, help, name)


def declare_options(command: Callable[..., None], declared: Mapping[str, Option]) -> None:
    """Typer reads a command's signature, so its `**options` are spelled out there."""
    *own, _ = inspect.signature(command).parameters.values()
    parameters = [*map(_parameter, declared, declared.values()), *own]
    vars(command)["__signature__"] = inspect.Signature(sorted(parameters, key=lambda parameter: parameter.kind))
    command.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}


def _parameter(name: str, declared: Option) -> inspect.Parameter:
    if declared.is_argument:
        flag = typer.Argument(metavar=declared.form.metavar, help=for_command_line(declared.help))
    else:
        flag = option(declared.group, declared.form.metavar, declared.help, flag_of(name), *declared.aliases)
    # The library, not the parser, refuses a missing option, because it can suggest a value.
    # A load must be able to tell whether a flag was typed, since that overrules what a dataset remembers.
    default = None if declared.default in (MISSING, (), SET_ASIDE) else declared.default
    annotation = Annotated[declared.form.typed_as, flag]  # type: ignore[name-defined]
    return inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=default, annotation=annotation)


DEFAULT_DB = Path("episodes.duckdb")

Db = Annotated[
    Path,
    option(
        Group.GENERAL,
        "PATH",
        f"Use this DuckDB file. The default is $UMEPI_DB, or else {DEFAULT_DB}.",
        "--db",
        envvar="UMEPI_DB",
    ),
]
RunId = Annotated[
    int | None, option(Group.DATA, "ID", "Read this run. The default is the latest complete one.", "--run")
]
DatasetNow = Annotated[
    str | None, option(Group.DATA, "NAME", "Look in this dataset as it is now, and not in the data that the run saw.")
]
OutputFormat = Annotated[
    Format | None,
    option(Group.OUTPUT, None, "Write this format. The default goes by the name of --output, or else is a table."),
]
Output = Annotated[
    Path | None, option(Group.OUTPUT, "FILE", "Write to this file, and not to standard output.", "--output", "-o")
]
Limit = Annotated[
    int | None,
    option(
        Group.OUTPUT,
        "N",
        f"Show this many rows of a table, or all of them with 0. The default is {DEFAULT_LIMIT}, but a file gets all "
        "rows. The other formats always hold every row.",
        min=0,
        max=10**9,
    ),
]
Schema = Annotated[
    str | None, option(Group.TARGET, "NAME", "Write into this schema, and not into the default one of that database.")
]
Prefix = Annotated[
    str | None, option(Group.TARGET, "TEXT", "Start the name of each table with this text. The default is umepi_.")
]
Replace = Annotated[bool, switch(Group.TARGET, "--replace", "Overwrite tables that the database already has.")]
