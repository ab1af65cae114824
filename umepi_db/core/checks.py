"""Checks of single values. Each error names the option."""

import operator
from collections.abc import Iterable
from datetime import date
from typing import Any, get_args

from umepi_db.core.errors import InputError
from umepi_db.core.spelling import mention

_LARGEST_COUNT = 10**18


def switch(value: object, keyword: str) -> bool:
    if value not in (True, False):
        raise InputError(f"{mention(keyword)} is True or False, not {value!r}.")
    return bool(value)


def check_choice(value: object, keyword: str, choices: Any) -> Any:
    if value not in get_args(choices):
        raise InputError(f"{mention(keyword)} takes one of {', '.join(get_args(choices))}, not {value!r}.")
    return value


def count(value: Any, keyword: str, most: int = _LARGEST_COUNT) -> int:
    if isinstance(value, bool) or not hasattr(value, "__index__") or not 1 <= value <= most:
        raise InputError(f"{mention(keyword)} takes a whole number from 1 to {most:,}.")
    return operator.index(value)


def event_name(value: object, keyword: str) -> str:
    """Trimmed, as names are when they are loaded. Integers stand for their digits."""
    if not isinstance(value, str | int):
        raise InputError(f"{mention(keyword)} takes the name of an event, not {value!r}.")
    return str(value).strip(" \t\r\n")


def event_names(values: str | Iterable[str] | None, keyword: str) -> tuple[str, ...]:
    if values is None:
        return ()
    listed = [values] if isinstance(values, str) or not isinstance(values, Iterable) else values
    return tuple(dict.fromkeys(event_name(value, keyword) for value in listed))


def text(value: object, keyword: str) -> str:
    if not (isinstance(value, str) and value):
        raise InputError(f"{mention(keyword)} takes text that is not empty, not {value!r}.")
    return value


def time_text(value: object, keyword: str) -> str:
    """A time as text, to be read once the dataset is known."""
    if isinstance(value, date):
        return value.isoformat()
    return str(value) if isinstance(value, int) and not isinstance(value, bool) else text(value, keyword)
