"""Keeps a password that was given in the wrong argument out of names, errors and the log."""

import contextlib
import functools
import inspect
import logging
import os
from collections.abc import Callable, Iterator, Mapping
from typing import ParamSpec, TypeVar

from umepi_db.core.addresses import Passwords, is_database_address
from umepi_db.core.errors import InputError, UmepiError, reword
from umepi_db.core.spelling import mention

USES_OF_A_SERVER = f"A server is a source of `load`, or the {mention('to')} of `export`."
_TAKE_A_SERVER = ("source", "utilities", "groups", "to")

P = ParamSpec("P")
T = TypeVar("T")


def guarded(method: Callable[P, T]) -> Callable[P, T]:
    @functools.wraps(method)
    def call(*arguments: P.args, **keywords: P.kwargs) -> T:
        with guarding_passwords(dict(zip(inspect.signature(method).parameters, arguments, strict=False)) | keywords):
            return method(*arguments, **keywords)

    return call


@contextlib.contextmanager
def guarding_passwords(given: Mapping[str, object]) -> Iterator[None]:
    """Refuses what is plainly an address. What may also be SQL, a column or an event is shown with stars."""
    texts = [
        (keyword, os.fsdecode(each))
        for keyword, value in given.items()
        for each in (value if isinstance(value, list | tuple) else [value])
        if isinstance(each, str | os.PathLike) and keyword not in _TAKE_A_SERVER
    ]
    for keyword, text in texts:
        if is_database_address(text) and Passwords([text]):
            raise InputError(f"{mention(keyword)} does not take the address of a server. {USES_OF_A_SERVER}")
    if not (passwords := Passwords([text for _, text in texts])):
        yield
        return

    def hide(record: logging.LogRecord) -> bool:
        record.msg, record.args = passwords.hide(record.getMessage()), ()
        return True

    (log := logging.getLogger("umepi_db.sql")).addFilter(hide)
    try:
        yield
    except UmepiError as error:
        reword(error, passwords.hide)
        raise error from None  # its causes are not reworded
    finally:
        log.removeFilter(hide)
