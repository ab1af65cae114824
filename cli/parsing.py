"""What every command does alike as its flags are read. All that this project changes in Typer's classes is here."""

import functools
import inspect
import os
import re
from collections import Counter
from collections.abc import Callable
from pathlib import Path
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

import typer
from typer.core import TyperCommand, TyperGroup, TyperOption

from umepi_db.core.options import Group

from .help import command_page, first_page
from .terminal import log_statements, warn


class Commands(TyperGroup):
    def get_help(self, ctx: Any) -> str:
        return first_page(self, self.get_usage(ctx))

    def get_help_option(self, ctx: Any) -> Any:
        return _off_by_default(super().get_help_option(ctx))


class Command(TyperCommand):
    def __init__(self, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        declared = inspect.signature(options["callback"]).parameters
        self.value_types = {name: _value_type(parameter.annotation) for name, parameter in declared.items()}
        for flag in self.params:
            if usual := getattr(flag, "process_value", None):
                vars(flag)["process_value"] = functools.partial(_read, flag, self.value_types[str(flag.name)], usual)
        self.params.append(_verbose_flag())

    def get_help(self, ctx: Any) -> str:
        return command_page(self, self.get_usage(ctx))

    def get_help_option(self, ctx: Any) -> Any:
        return _off_by_default(super().get_help_option(ctx))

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


@functools.cache
def _verbose_flag() -> Any:
    """Typer has no stable way to make a flag except from a function's signature."""
    flag = typer.Option(
        "--verbose",
        expose_value=False,
        callback=lambda is_given: log_statements() if is_given else None,
        help="Show each SQL statement as it ran, with its time.",
        rich_help_panel=Group.GENERAL.value,
    )

    def holder(verbose: Annotated[bool, flag] = False) -> None: ...

    app = typer.Typer(add_completion=False)
    app.command()(holder)
    return typer.main.get_command(app).params[0]


def _off_by_default(help_flag: Any) -> Any:
    """Its default is None, which Typer would check with pydantic (see `_read`)."""
    if help_flag:
        help_flag.default = False
    return help_flag


def _value_type(annotation: Any) -> Any:
    """`int`, for `Annotated[int | None, ...]`."""
    declared = get_args(annotation)[0]
    if get_origin(declared) in (Union, UnionType):
        return next(each for each in get_args(declared) if each is not NoneType)
    return declared


def _read(flag: Any, value_type: Any, usual: Callable[[Any, Any], Any], ctx: Any, value: Any) -> Any:
    """Takes a value that is plainly right, and leaves any other to Typer, for its verdict and its message.

    From 0.29 on, Typer imports pydantic to check even a flag that was not given, which slows every command. Should it
    stop calling `process_value`, commands work as before and only start more slowly.
    """
    if flag.callback or (value is None and flag.required):
        return usual(ctx, value)
    if value_type == list[str]:
        return list(value) if value else None
    if value is None:
        return None
    text = str(value)
    if value_type is str or (get_origin(value_type) is Literal and text in get_args(value_type)):
        return text
    if value_type is int and re.fullmatch("[0-9]{1,9}", text):  # within the range of every flag that has one
        return int(text)
    if value_type is Path and (os.access(text, os.R_OK) or not os.path.lexists(text)):
        return Path(text)
    return usual(ctx, value)
