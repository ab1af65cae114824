"""The `load` command. Its flags for how to read are those of `Options`."""

import dataclasses
import inspect
import os
import re
import shlex
from typing import Annotated, Any

import typer

import umepi_db
from umepi_db.core.load_options import MissingRolesError, Options
from umepi_db.core.spelling import as_arguments, flag_of

from .options import DEFAULT_DB, Db, MemoryLimit, Threads, option
from .terminal import printable, say, status_line, warn


def load(
    sources: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="[SOURCE]...",
            help="Files in any of the formats that --input-format lists, folders, globs, - for standard input, or a "
            "postgresql:// URL. With none, --table or --query reads from --db.",
        ),
    ] = None,
    *,
    dataset: Annotated[str, option("NAME", "The dataset to store the events as.")] = "default",
    utilities: Annotated[str | None, option("FILE", "A table of each event's unit utility.")] = None,
    replace: Annotated[bool, typer.Option("--replace", help="Start the dataset anew if it exists.")] = False,
    append: Annotated[bool, typer.Option("--append", help="Add to the dataset if it exists.")] = False,
    memory_limit: MemoryLimit = None,
    threads: Threads = None,
    db: Db = DEFAULT_DB,
    **options: Any,
) -> None:
    """Read events from files or a database into a dataset."""
    given: dict[str, Any] = options | {"dataset": dataset, "utilities": utilities, "replace": replace, "append": append}
    given |= {"memory_limit": memory_limit, "threads": threads}
    try:
        with umepi_db.connect(db) as database, status_line() as show:
            summary = database.load(sources, progress=show, **given)
    except MissingRolesError as error:
        say(f"Error: {error.cause}", *error.doubts, *_advice(sources or [], given | error.likely | {"db": db}))
        raise typer.Exit(2) from None
    say(*str(summary).split("\n"))
    for warning in summary.warnings:
        warn(warning)


def _advice(sources: list[str], options: dict[str, Any]) -> list[str]:
    """The user's command again, with these options, as a POSIX shell takes it."""
    defaults = inspect.signature(load).parameters
    flags = as_arguments({name: value for name, value in options.items() if value != defaults[name].default})
    paths = [f".{os.sep}{source}" if re.match("-.", source) else source for source in sources]
    words = ["umepi-db", "load", *paths, *flags]
    public = [_without_password(word) for word in words]
    needs = " It needs the password in PGPASSWORD." if public != words else ""
    return [f"This command looks likely; check it before you run it.{needs}", "  " + " ".join(map(_quoted, public))]


def _without_password(word: str) -> str:
    if not (url := re.fullmatch(r"(?s)(\s*[\w+]+://)(?:([^:@/?]*)(?::[^@/]*)?@)?([^?]*)\??(.*)", word)):
        return word
    scheme, user, place, query = url.groups()
    kept = "&".join(part for part in query.split("&") if not re.match(r"(?i)\w*(password|secret|pwd)=", part))
    return f"{scheme}{f'{user}@' if user else ''}{place}{f'?{kept}' if kept else ''}"


def _quoted(word: str) -> str:
    """What a terminal cannot show, such as a line break in a query, is written as its bytes."""
    if printable(word) == word:
        return shlex.quote(word)
    plain = (chr(byte) if 32 <= byte < 127 and byte not in b"'\\!" else f"\\x{byte:02x}" for byte in os.fsencode(word))
    return f"$'{''.join(plain)}'"


def _parameter(declared: dataclasses.Field[Any]) -> inspect.Parameter:
    form = declared.metadata["form"]
    flag = typer.Option(flag_of(declared.name), metavar=form.metavar, help=declared.metadata["help"])
    annotation = Annotated[form.typed_as, flag]  # type: ignore[name-defined]
    return inspect.Parameter(
        declared.name, inspect.Parameter.KEYWORD_ONLY, default=declared.default, annotation=annotation
    )


def _declare_options() -> None:
    """Typer reads a command's signature, so `**options` is spelled out there."""
    sources, dataset, *others, _ = inspect.signature(load).parameters.values()
    parameters = [sources, dataset, *map(_parameter, dataclasses.fields(Options)), *others]
    vars(load)["__signature__"] = inspect.Signature(parameters)
    load.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}


_declare_options()
