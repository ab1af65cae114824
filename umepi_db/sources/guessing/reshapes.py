"""Recognises layouts that do not have one row for each event, and writes the query that turns each into such rows."""

import contextlib
import itertools
import json
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from umepi_db.runtime.templates import Sql, identifier, literal, render
from umepi_db.sources.guessing import events, sequences
from umepi_db.sources.guessing.amounts import is_amount
from umepi_db.sources.guessing.profiles import NUMERIC, Profile, kind_of, profiles_of
from umepi_db.sources.guessing.times import likely_times
from umepi_db.sources.sample import Rows

_SURELY_AN_EVENT = 80


@dataclass(frozen=True)
class Reshape:
    sign: str
    """A sentence on what was seen."""
    options: dict[str, object]


def likely_reshape(names: Sequence[str], rows: Rows, delimiter: str | None) -> Reshape | None:
    columns = profiles_of(names, rows)
    return (delimiter and as_spade([names, *rows], delimiter)) or (
        under_headings(columns) or _with_lists(columns) or _wide(columns)
    )


def as_spade(lines: Rows, delimiter: str) -> Reshape | None:
    """The baskets of the SPADE miner and of R's arulesSequences, such as `1 10 2 jam tea`."""
    lines = [fields for line in lines if (fields := [field.strip() for field in line if field.strip()])]
    has_header = bool(lines) and "size" in map(str.lower, lines[0][2:3])
    lines = lines[has_header:]
    if not all(len(line) > 3 and line[1].isdecimal() and line[2] == str(len(line) - 3) for line in lines):
        return None
    if not 1 < len(lines) == len({(line[0], line[1]) for line in lines}) > len({line[0] for line in lines}):
        return None
    separator = _text(r"\s+" if delimiter.isspace() else re.escape(delimiter))
    query = _query("sources/reshapes:spade", separator=separator, has_header=has_header)
    sign = "Each line seems to hold a sequence, a time, a count of items and then the items, as in SPADE's files."
    return Reshape(sign, {"input_format": "lines", "query": query})


def under_headings(columns: Sequence[Profile]) -> Reshape | None:
    """A report in which a row with one cell, such as a customer's name, stands above the rows that belong to it."""
    filled = [[at for at, cell in enumerate(row) if cell] for row in zip(*(c.cells for c in columns), strict=True)]
    filled = list(filter(None, filled))
    if not filled or len(filled[0]) > 1:
        return None
    firsts = [set(row) for above, row in itertools.pairwise(filled) if above == filled[0] and len(row) > 1]
    details = [each for each in columns if each.at != filled[0][0] and all(each.at in row for row in firsts)]
    if len(firsts) < 2 or not details:
        return None
    detail = min(details, key=lambda each: each.filled)  # not one that the rows of totals fill too
    query = _query(
        "sources/reshapes:headings", heading=identifier(columns[filled[0][0]].name), detail=identifier(detail.name)
    )
    return Reshape("Its rows seem to be grouped under headings.", {"query": query})


def _with_lists(columns: Sequence[Profile]) -> Reshape | None:
    """A visit with a list of its actions, or an order with a list of its items."""
    best, found = max(1, _best_event(columns)), None
    for column in columns:
        elements = list(filter(None, map(_first_element, column.examples))) if column.kind == "nested" else []
        records = [each for each in elements if isinstance(each, dict)]
        keys = list(dict.fromkeys(key for record in records for key in record))
        inner = profiles_of(keys, [[_scalar(record.get(key)) for key in keys] for record in records])
        score = _best_event(inner if records else [Profile(0, column.name.rstrip("s"), ())])
        if elements and score >= best:
            times = [part for time in likely_times(inner) for part in time.parts]
            useful = {each.name: "VARCHAR" for each in inner if each.counts and (each in times or _is_named(each))}
            structure = _text(json.dumps([useful or "VARCHAR"], separators=(",", ":"), ensure_ascii=False))
            query = _query(
                "sources/reshapes:listed",
                column=identifier(column.name),
                structure=structure,
                are_records=bool(records),
            )
            best, found = (
                score + 1,
                Reshape(f"Its events seem to be in the lists of {column.name!r}.", {"query": query}),
            )
    return found


def _wide(columns: Sequence[Profile]) -> Reshape | None:
    """A table with a column for each time, such as `t1,t2,t3`, or with a column of dates for each event."""
    stems = Counter(stem for each in columns if (stem := _stem(each)) is not None).most_common(1)
    numbered = [each for each in columns if stems and _stem(each) == stems[0][0]]
    dated = [each for each in columns if kind_of(each.name) == "date"]
    of_dates = [each for each in columns if each.kind == "date"]
    spread = max(of_dates, dated, numbered, key=len)
    others = [each for each in columns if each not in spread]
    if not others or len(spread) < max(3, len(others)):
        return None
    # An unnamed text above numbers is their event, but codes such as 1, 2 and 3 beside a key are events themselves.
    are_amounts = all(each.kind in (*NUMERIC, None) for each in spread) and _best_event(others) > 0
    if _best_event(others) >= _SURELY_AN_EVENT and not are_amounts:
        return None
    name, value = ("event", "date") if spread is of_dates else ("step", "amount" if are_amounts else "event")
    query = _query(
        "sources/reshapes:wide",
        columns=_all_but(others) if len(spread) > 8 else Sql(", ".join(identifier(each.name) for each in spread)),
        name=Sql(name),
        value=Sql(value),
        are_numbered=spread is numbered,
    )
    noun = "event" if spread is of_dates else "time"
    return Reshape(f"It seems to have a column for each {noun}, such as {spread[0].name!r}.", {"query": query})


def _stem(column: Profile) -> str | None:
    """What stands before the number in a name such as `week 12`. A bare number must be a year."""
    found = re.fullmatch(r"(\D+)\d+|(?:19|20)\d\d", column.name)
    return (found[1] or "") if found else None


def _best_event(columns: Sequence[Profile]) -> int:
    return max((each.name_score(events.NAMES) for each in columns if each.kind not in ("nested", "date")), default=0)


def _is_named(column: Profile) -> bool:
    return bool(column.name_score(events.NAMES) or column.name_score(sequences.NAMES) or is_amount(column))


def _first_element(array: str) -> object:
    """A sample may hold only the start of a long array."""
    with contextlib.suppress(ValueError, RecursionError):
        return array[0] == "[" and json.JSONDecoder().raw_decode(array[1:].lstrip())[0]
    return None


def _scalar(value: object) -> str:
    return "" if value is None or isinstance(value, dict | list) else str(value)


def _query(stage: str, **values: object) -> str:
    return " ".join(line for line in render(stage, **values).split("\n") if line and not line.startswith("--"))


def _all_but(columns: Sequence[Profile]) -> Sql:
    return Sql(f"COLUMNS(* EXCLUDE ({', '.join(identifier(each.name) for each in columns)}))")


def _text(text: str) -> Sql:
    """Without single quotes where it can be, because a shell would need them escaped."""
    return literal(text) if "$" in text else Sql(f"$${text}$$")
