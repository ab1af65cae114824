"""Turns the files in `umepi_db.sql` into statements.

`folder/file` names a whole file. `folder/file:name` names the part of it that follows the line `-- name: name`.

A statement takes values in two ways. `$name` is a bound parameter. `{{name}}` is filled before parsing, for the
places where DuckDB takes no parameter (table names, ATTACH, COPY) or plans better with a constant; whatever is not
`Sql` is quoted. `{% if %}` leaves out what an option does not need: a search runs thousands of small statements, and
planning unused branches would double their cost. `{% include %}` takes the name of another statement.
"""

import functools
import re
from collections.abc import Iterable
from dataclasses import dataclass
from importlib import resources

import minijinja

from umepi_db.core.errors import InputError

_PART = re.compile(r"^-- name: (\w+)\n", re.MULTILINE)
_COMMENT_LINE = re.compile(r"^\s*--.*\n", re.MULTILINE)
_SLOT = re.compile(r"\{[{%](.*?)[%}]\}", re.DOTALL)
_INCLUDED = re.compile(r"""include ["'](.+?)["']""")
_PARAMETER = re.compile(r"\$([a-z_]\w*)")


class Sql(str):
    """Text that already is SQL. Any other string is quoted as a literal."""


class Query(Sql):
    """A statement that is filled in already. In brackets, so that it can stand in another as a table would."""

    stage: str

    @classmethod
    def of(cls, stage: str, text: str) -> "Query":
        query = cls(f"({text})")
        query.stage = stage
        return query


def identifier(*parts: str) -> Sql:
    return Sql(".".join('"' + storable(part).replace('"', '""') + '"' for part in parts))


def literal(value: object) -> Sql:
    match value:
        case Sql():
            return value
        case None:
            return Sql("NULL")
        case bool() | int():
            return Sql(f"({value})" if value < 0 else value)
        case str():
            return Sql("'" + storable(value).replace("'", "''") + "'")
        case list() | tuple():
            return Sql("[" + ", ".join(map(literal, value)) + "]")
    raise TypeError(f"no SQL literal for {type(value).__name__}")


def as_list(numbers: Iterable[int | list[int]]) -> str:
    """As text for a statement to cast, which DuckDB takes in many times faster than a Python list."""
    return str(list(numbers))


def storable(text: str) -> str:
    if re.search("[\0\ud800-\udfff]", text):
        raise InputError(f"{text[:80]!r} holds a NUL character or bytes that are not valid UTF-8.")
    return text


def render(stage: str, /, **values: object) -> Sql:
    """A statement with its `{{slots}}` filled."""
    used = {name: _sealed(values[name]) for name in _slot_names(stage) if name in values}
    return Sql(_TEMPLATES.render_template(stage, **used))


@functools.cache
def _slot_names(stage: str) -> frozenset[str]:
    """Every word in its slots. Handing MiniJinja all shared values would take longer than the filling."""
    slots = " ".join(_SLOT.findall(_source(stage)))
    return frozenset(re.findall(r"\w+", slots)).union(*map(_slot_names, _INCLUDED.findall(slots)))


@functools.cache
def parameter_names(stage: str) -> tuple[str, ...]:
    return tuple(_PARAMETER.findall(_source(stage)))


@functools.cache
def part_names(file: str) -> tuple[str, ...]:
    return tuple(_PART.findall(_text(file)))


@functools.cache
def _text(file: str) -> str:
    return resources.files("umepi_db.sql").joinpath(f"{file}.sql").read_text(encoding="utf-8")


@functools.cache
def _source(stage: str) -> str:
    file, _, part = stage.partition(":")
    text = _text(file)
    if part:
        _, *pieces = _PART.split(text)
        text = dict(zip(pieces[::2], pieces[1::2], strict=True))[part]
    return _COMMENT_LINE.sub("", text).strip().rstrip(";")


@dataclass(frozen=True)
class _Sealed:
    """Passes through MiniJinja as it is. Bare, `Sql` would come back as plain text, and a long integer rounded."""

    value: object

    def __bool__(self) -> bool:
        return bool(self.value)


def _sealed(value: object) -> object:
    is_plain = value is None or (isinstance(value, int) and abs(value) < 2**63)
    return value if is_plain else _Sealed(value)


def _filled(value: object) -> str:
    return literal(value.value if isinstance(value, _Sealed) else value)


_TEMPLATES = minijinja.Environment(
    loader=_source, finalizer=_filled, undefined_behavior="strict", auto_escape_callback=lambda name: False, debug=False
)
