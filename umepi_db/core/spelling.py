"""How a message names an option: as `--min-util 1%` on the command line, and as `min_util='1%'` in Python.

A message gets its options from `mention`, `settings` and `command`, which put both spellings into its text:

    message = f"Try {settings(top_k=20)}."
    for_command_line(message)  # Try --top-k 20.
    for_python(message)        # Try `top_k=20`.

So a message can be joined to others, or be made on a Dask worker, without knowing who will read it. Whoever shows it
picks one spelling, and all other text stays as it was written.
"""

import re
import shlex
from collections.abc import Mapping

# Unicode reserves these three for a program's own use, and `repr` escapes them in any name that a message quotes.
_OPEN, _OR, _CLOSE = "\ufdd0", "\ufdd1", "\ufdd2"
_SPELLING = f"([^{_OPEN}{_OR}{_CLOSE}]*)"
_BOTH_SPELLINGS = re.compile(_OPEN + _SPELLING + _OR + _SPELLING + _CLOSE)


class Placeholder(str):
    """Stands for a value that the user has to supply, such as FILE. It is shown without quotes."""

    __repr__ = str.__str__


def either(command_line: str, python: str) -> str:
    """For advice that differs between the two."""
    return _OPEN + command_line + _OR + python + _CLOSE


def mention(keyword: str) -> str:
    """An option without a value."""
    return either(flag_of(keyword), f"`{keyword}=`")


def settings(**options: object) -> str:
    """Options with their values, ready to paste. A switch has the value True."""
    return either(shlex.join(as_arguments(options)), f"`{_keywords(options)}`")


def command(name: str, /, **options: object) -> str:
    return either(f"`{shlex.join(['umepi-db', name, *as_arguments(options)])}`", f"`{name}({_keywords(options)})`")


DB = either("--db", "`connect(database=)`")


def for_command_line(message: str) -> str:
    return _BOTH_SPELLINGS.sub(r"\1", message)


def for_python(message: str) -> str:
    return _BOTH_SPELLINGS.sub(r"\2", message)


def flag_of(keyword: str) -> str:
    return "--" + keyword.replace("_", "-")


def as_arguments(options: Mapping[str, object]) -> list[str]:
    """Options by their keywords, as the words of a command."""
    words = []
    for name, value in options.items():
        for each in value if isinstance(value, list | tuple) else [value]:
            words += [flag_of(name)] if each is True else [flag_of(name), str(each)]
    return words


def _keywords(options: Mapping[str, object]) -> str:
    return ", ".join(f"{name}={value!r}" for name, value in options.items())
