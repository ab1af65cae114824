"""Reads JSON Lines, a JSON array of records, or an object that holds one such array."""

import json
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import duckdb

from umepi_db.core.errors import InputError
from umepi_db.runtime.failures import is_about_the_input
from umepi_db.runtime.templates import Sql
from umepi_db.sources.intake import NAME_ROLES, Intake
from umepi_db.sources.text import Text, number_lines

# DuckDB reads a number with a fraction as a float, which holds 15 digits: six decimals and nine before them.
_LONG_NUMBER = re.compile(r"\.(?<=\d{10}\.)\d")
_STRING_OR_LONG_NUMBER = re.compile(r'("(?:[^"\\\n]++|\\.)*+")|(?<![\d.])(-?\d{10,}+\.\d*[1-9]\d*+(?:[eE][-+]?\d+)?)')
_DEEPEST = 8


def looks_like_json(head: str) -> bool:
    return bool(re.match(r'\s*(\{\s*["}]|\[\s*([{\[]|\]\s*$))', head))


def read_json(intake: Intake, text: Text, *, is_lines: bool) -> None:
    work = intake.work
    if is_lines or _is_line_delimited(intake, text):
        intake.row_noun = "line"
        number_lines(intake, _keeping_digits(intake, text.path))
        work.create("records", "load/json_lines")
        work.drop("lines")
    else:
        intake.row_noun = "record"
        _read_document(intake, text)
    try:
        keys = dict(key for (shape,) in work.rows("load/json_structure") for key in _keys(json.loads(shape)))
    except RecursionError as error:
        raise InputError(f"{intake.label} is nested too deeply.") from error
    if not keys:
        raise InputError(f'{intake.label} has no records such as {{"time": 1, "event": "A"}}. Check --input-format.')
    names = list(keys)
    cells = {
        role: work.render("load/json_cell", pointer=keys[names[at]], is_name=role in NAME_ROLES)
        for role, at in intake.choose(names).items()
    }
    problem = work.render(
        "load/json_problem", pointers=[keys[name] for name in keys if name.strip() in intake.columns.values()]
    )
    intake.take(Sql("records"), {"row": Sql("number"), "problem": problem, **cells})
    work.drop("records")


def _is_line_delimited(intake: Intake, text: Text) -> bool:
    """Whether the first line is a whole record, and not a whole document that wraps the records."""
    first, _, rest = text.head().strip().partition("\n")
    try:
        record = json.loads(first)
    except (ValueError, RecursionError):
        return not first.startswith("[") and bool(re.match(r"\{.+\}[ \t]*(\n|$)", rest))
    if not isinstance(record, dict):
        return False
    return bool(rest) or intake.wanted.fit(list(record)) == 2 or not _lists_of_records(record)


def _lists_of_records(document: dict[str, Any]) -> list[list[Any]]:
    found = []
    for value in document.values():
        if isinstance(value, dict):
            found += _lists_of_records(value)
        elif isinstance(value, list) and value and isinstance(value[0], dict):
            found.append(value)
    return found


def _read_document(intake: Intake, text: Text) -> None:
    path = _keeping_digits(intake, text.path)
    if text.head().lstrip().startswith("["):
        try:
            intake.work.create("records", "load/json_array", path=str(path))
            return
        except duckdb.Error as error:
            if not is_about_the_input(error):
                raise
    # Python's parser says on which line a document breaks, and finds the records inside a wrapper.
    try:
        document = json.loads(path.read_text(encoding="utf-8"))
    except json.JSONDecodeError as error:
        raise InputError(
            f"{intake.label}, line {error.lineno} is not valid JSON ({error.msg}, at column {error.colno}). "
            "For one record a line, use --input-format jsonl."
        ) from error
    except (ValueError, RecursionError) as error:
        raise InputError(f"{intake.label} is nested too deeply, or has a number that is too long.") from error
    lists = (_lists_of_records(document) or [[document]]) if isinstance(document, dict) else [document]
    fitting = [records for records in lists if len(lists) == 1 or intake.wanted.fit(list(records[0])) == 2]
    if len(fitting) != 1 or not isinstance(fitting[0], list):
        raise InputError(f"{intake.label} must hold exactly one array of records with the wanted keys.")
    array = intake.scratch("array")
    array.write_text(json.dumps(fitting[0]), encoding="utf-8")
    intake.work.create("records", "load/json_array", path=str(array))


def _keeping_digits(intake: Intake, path: Path) -> Path:
    """The file, with any number that a float would round turned into text that is marked as a number."""
    with path.open(encoding="utf-8") as file:
        if not any(_LONG_NUMBER.search(chunk) for chunk in iter(lambda: file.read(1 << 20) + file.readline(), "")):
            return path
        file.seek(0)
        copy = intake.scratch("digits")
        with copy.open("w", encoding="utf-8", newline="\n") as target:
            while chunk := file.read(1 << 20) + file.readline():
                target.write(_STRING_OR_LONG_NUMBER.sub(lambda found: found[1] or f'"\\u001f{found[2]}"', chunk))
    return copy


def _keys(structure: object, parents: tuple[str, ...] = ()) -> Iterator[tuple[str, str]]:
    """The dotted name and the JSON pointer of each value in a record."""
    if isinstance(structure, dict) and len(parents) < _DEEPEST:
        for key, inner in structure.items():
            yield from _keys(inner, (*parents, key))
    elif parents:
        yield ".".join(parents), "".join("/" + key.replace("~", "~0").replace("/", "~1") for key in parents)
