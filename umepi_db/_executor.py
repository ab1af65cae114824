"""Runs the statements in `umepi_db.sql`, and times each as a named stage.

A statement takes values in two ways. `$name` is a bound parameter. `{{name}}` is filled before parsing, for the
places where DuckDB takes no parameter (table names, ATTACH, COPY) or plans better with a constant.

`if_{{flag}}(a, b)` is the expression a or b (by default NULL), chosen before DuckDB sees either. A search runs
thousands of small statements, and planning the branches that its options do not use would double their cost.
"""

import functools
import re
import threading
import time
from dataclasses import dataclass
from importlib import resources
from typing import Any

import duckdb

from umepi_db._errors import InputError

_SLOT = re.compile(r"\{\{(\w+)\}\}")
_CHOICE = re.compile(r"if_\{\{(\w+)\}\}\(")
_PARAMETER = re.compile(r"\$([a-z_]\w*)")
_COMMENT_LINE = re.compile(r"^\s*--.*\n", re.MULTILINE)

Row = tuple[Any, ...]


class Sql(str):
    """Text that already is SQL. Any other string is quoted as a literal."""


def identifier(*parts: str) -> Sql:
    return Sql(".".join('"' + _storable(part).replace('"', '""') + '"' for part in parts))


def literal(value: object) -> Sql:
    match value:
        case Sql():
            return value
        case None:
            return Sql("NULL")
        case bool() | int():
            return Sql(f"({value})" if value < 0 else value)
        case str():
            return Sql("'" + _storable(value).replace("'", "''") + "'")
        case list() | tuple():
            return Sql("[" + ", ".join(map(literal, value)) + "]")
    raise TypeError(f"no SQL literal for {type(value).__name__}")


def _storable(text: str) -> str:
    if re.search("[\0\ud800-\udfff]", text):
        raise InputError(f"{text[:80]!r} holds a NUL character or bytes that are not valid UTF-8.")
    return text


@functools.cache
def _template(stage: str) -> str:
    text = resources.files("umepi_db.sql").joinpath(f"{stage}.sql").read_text(encoding="utf-8")
    return _COMMENT_LINE.sub("", text).rstrip().rstrip(";")


def render(stage: str, /, **values: object) -> Sql:
    """The statement in `sql/<stage>.sql` with its `{{slots}}` filled."""
    template = _template(stage)
    text = _chosen(template, frozenset(flag for flag in _CHOICE.findall(template) if values[flag]))
    return Sql(_SLOT.sub(lambda slot: literal(values[slot[1]]), text))


@functools.cache
def _chosen(text: str, true_flags: frozenset[str]) -> str:
    while choice := _CHOICE.search(text):
        branches, start, depth = [], choice.end(), 0
        for position in range(start, len(text)):
            depth += (text[position] in "([") - (text[position] in ")]")
            if depth < 0 or (depth == 0 and text[position] == ","):
                branches.append(text[start:position])
                start = position + 1
            if depth < 0:
                break
        branch = branches[0] if choice[1] in true_flags else [*branches, "NULL"][1]
        text = f"{text[: choice.start()]}({branch.strip()}){text[start:]}"
    return text


@dataclass(frozen=True)
class StageTime:
    """What one SQL stage cost over a whole operation."""

    stage: str
    calls: int
    rows: int
    seconds: float


class Profile:
    def __init__(self) -> None:
        self._stages: dict[str, StageTime] = {}
        self._lock = threading.Lock()

    def add(self, cost: StageTime) -> None:
        with self._lock:
            if known := self._stages.get(cost.stage):
                cost = StageTime(
                    cost.stage, known.calls + cost.calls, known.rows + cost.rows, known.seconds + cost.seconds
                )
            self._stages[cost.stage] = cost

    def slowest_first(self) -> list[StageTime]:
        with self._lock:
            return sorted(self._stages.values(), key=lambda cost: -cost.seconds)


class Executor:
    """One connection, and the values that all of its statements share."""

    def __init__(self, connection: duckdb.DuckDBPyConnection, profile: Profile, /, **shared: object) -> None:
        self.connection = connection
        self.profile = profile
        self._shared = shared

    def sharing(self, **values: object) -> "Executor":
        return Executor(self.connection, self.profile, **self._shared | values)

    def on(self, connection: duckdb.DuckDBPyConnection) -> "Executor":
        return Executor(connection, self.profile, **self._shared)

    def render(self, stage: str, /, **values: object) -> Sql:
        return render(stage, **self._shared | values)

    def rows(self, stage: str, /, **values: object) -> list[Row]:
        return self._execute(stage, values)

    def row(self, stage: str, /, **values: object) -> Row:
        (row,) = self.rows(stage, **values)
        return row

    def records(self, stage: str, /, **values: object) -> list[dict[str, Any]]:
        rows = self.rows(stage, **values)
        names = [column[0] for column in self.connection.description]
        return [dict(zip(names, row, strict=True)) for row in rows]

    def create(self, table: str, stage: str, /, **values: object) -> int:
        """Keep a query's result as a table, and return its number of rows."""
        return int(self._execute(stage, values, before=f"CREATE OR REPLACE TABLE {identifier(table)} AS ")[0][0])

    def insert(self, table: str, stage: str, /, **values: object) -> int:
        return int(self._execute(stage, values, before=f"INSERT INTO {identifier(table)} ")[0][0])

    def drop(self, *tables: str) -> None:
        for table in tables:
            self.connection.execute(f"DROP TABLE IF EXISTS {identifier(table)}")

    def _execute(self, stage: str, values: dict[str, object], before: str = "", after: str = "") -> list[Row]:
        values = self._shared | values
        parameters = {name: values[name] for name in _PARAMETER.findall(_template(stage))}
        for value in parameters.values():
            if isinstance(value, str):
                _storable(value)
        started = time.perf_counter()
        rows = self.connection.execute(before + render(stage, **values) + after, parameters or None).fetchall()
        self.profile.add(StageTime(stage, 1, rows[0][0] if before else len(rows), time.perf_counter() - started))
        return rows
