"""Reads JSON Lines, a JSON array of records, or an object that holds such an array."""

import json
import re
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

import duckdb

from umepi_db.core.errors import InputError
from umepi_db.core.spelling import settings
from umepi_db.runtime.failures import is_about_the_input
from umepi_db.runtime.templates import Sql
from umepi_db.sources import cells, ocel
from umepi_db.sources.files.decode import Text, whole_lines
from umepi_db.sources.files.locate import named_format
from umepi_db.sources.guessing.profiles import Profile
from umepi_db.sources.guessing.times import likely_times
from umepi_db.sources.readers.lines import number_lines, sample_of_table
from umepi_db.sources.sample import MOST_COLUMNS, MOST_ROWS, Sample
from umepi_db.sources.source import Source, SourceSummary

# DuckDB reads a number with a fraction as a float, which holds 15 digits: six decimals and nine before them.
_LONG_NUMBER = re.compile(r"\.(?<=\d{10}\.)\d")
_STRING_OR_LONG_NUMBER = re.compile(r'("(?:[^"\\\n]++|\\.)*+")|(?<![\d.])(-?\d{10,}+\.\d*[1-9]\d*+(?:[eE][-+]?\d+)?)')
_DEEPEST = 8


def recognises(source: Source, text: Text) -> bool:
    return "json" in (named_format(source) or "") or bool(re.match(r'\s*(\{\s*["}]|\[\s*([{\[]|\]\s*$))', text.head()))


def read(source: Source, text: Text) -> SourceSummary:
    if _is_line_delimited(source, text):
        return read_lines(source, text)
    _read_document(source, text)
    return replace(_take_records(source), row_noun="record")


def read_lines(source: Source, text: Text) -> SourceSummary:
    number_lines(source, _keeping_digits(source, text.path))
    source.work.create("records", "sources/readers/json:lines")
    source.work.drop("lines")
    return replace(_take_records(source), row_noun="line")


def _take_records(source: Source) -> SourceSummary:
    work = source.work
    try:
        keys = dict(key for (shape,) in work.rows("sources/readers/json:structure") for key in _keys(json.loads(shape)))
    except RecursionError as error:
        raise InputError(f"{source.label} is nested too deeply.") from error
    if not keys:
        caller = source.caller
        raise InputError(f"{source.label} has no records such as {caller.example}.{caller.check('input_format')}")
    paths = list(keys.values())

    def draw() -> Sample:
        values = work.render("sources/readers/json:values", pointers=paths[:MOST_COLUMNS])
        return sample_of_table(source, "records", values)

    pointers = {column: paths[column.at] for column in source.choose(list(keys), draw)}
    texts = {
        column: work.render("sources/readers/json:cell", pointer=pointer, is_name=column.is_name)
        for column, pointer in pointers.items()
    }
    single = [] if source.wanted.takes_nested else list(pointers.values())
    problem = work.render("sources/readers/json:problem", pointers=single)
    found = cells.take(source, Sql("records"), texts, row=Sql("number"), problem=problem)
    work.drop("records")
    return found


def _is_line_delimited(source: Source, text: Text) -> bool:
    """Whether the first line is a whole record, and not a whole document that wraps the records."""
    first, _, rest = text.head().strip().partition("\n")
    try:
        record = json.loads(first)
    except (ValueError, RecursionError):
        return not first.startswith("[") and bool(re.match(r"\{.+\}[ \t]*(\n|$)", rest))
    if not isinstance(record, dict):
        return False
    if source.holds_events:
        ocel.check_document(source.label, record)
    return bool(rest) or source.fit(list(record)) == 2 or not _lists_of_records(record)


def _lists_of_records(document: dict[str, Any]) -> list[list[Any]]:
    found = []
    for value in document.values():
        if isinstance(value, dict):
            found += _lists_of_records(value)
        elif isinstance(value, list) and value and isinstance(value[0], dict):
            found.append(value)
    return found


def _names_in(records: list[Any]) -> list[str]:
    return list(dict(key for record in records[:MOST_ROWS] for key in _keys(record)))


def _likelihood(records: list[Any]) -> tuple[bool, int]:
    """Of several arrays, the events are likely in the longest that has times."""
    return any(likely_times([Profile(0, name, ())]) for name in _names_in(records[:1])), len(records)


def _read_document(source: Source, text: Text) -> None:
    path = _keeping_digits(source, text.path)
    if text.head().lstrip().startswith("["):
        try:
            source.work.create("records", "sources/readers/json:array", path=str(path))
            return
        except duckdb.Error as error:
            if not is_about_the_input(error):
                raise
    # Python's parser says on which line a document breaks, and finds the records inside a wrapper.
    try:
        document = json.loads(path.read_text(encoding="utf-8"))
    except json.JSONDecodeError as error:
        fix = f"For one record a line, use {settings(input_format='jsonl')}."
        raise InputError(
            f"{source.label}, line {error.lineno} is not valid JSON ({error.msg}, at column {error.colno}). "
            f"{fix if source.caller.has('input_format') else 'Correct it.'}"
        ) from error
    except (ValueError, RecursionError) as error:
        raise InputError(f"{source.label} is nested too deeply, or has a number that is too long.") from error
    if source.holds_events and isinstance(document, dict):
        ocel.check_document(source.label, document)
    lists = (_lists_of_records(document) or [[document]]) if isinstance(document, dict) else [document]
    if not isinstance(lists[0], list):
        raise InputError(f"{source.label} must hold an array of records, such as {source.caller.example}.")
    fitting = [records for records in lists if len(lists) > 1 and source.fit(_names_in(records)) == 2]
    if len(fitting) > 1:
        fix = f" Or name the file inside a {option}." if (option := source.caller.mention("query")) else ""
        raise InputError(f"{source.label} has several arrays of records with the wanted keys. Keep one.{fix}")
    array = source.scratch("array")
    array.write_text(json.dumps(max(fitting or lists, key=_likelihood)), encoding="utf-8")
    source.work.create("records", "sources/readers/json:array", path=str(array))


def _keeping_digits(source: Source, path: Path) -> Path:
    """The file, with any number that a float would round turned into text that is marked as a number."""
    with path.open(encoding="utf-8") as file:
        if not any(map(_LONG_NUMBER.search, whole_lines(file))):
            return path
        file.seek(0)
        copy = source.scratch("digits")
        with copy.open("w", encoding="utf-8", newline="\n") as target:
            for chunk in whole_lines(file):
                target.write(_STRING_OR_LONG_NUMBER.sub(lambda found: found[1] or f'"\\u001f{found[2]}"', chunk))
    return copy


def _keys(structure: object, parents: tuple[str, ...] = ()) -> Iterator[tuple[str, str]]:
    """The dotted name and the JSON pointer of each value in a record."""
    if isinstance(structure, dict) and len(parents) < _DEEPEST:
        for key, inner in structure.items():
            yield from _keys(inner, (*parents, key))
    elif parents:
        yield ".".join(parents), "".join("/" + key.replace("~", "~0").replace("/", "~1") for key in parents)
