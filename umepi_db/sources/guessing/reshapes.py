"""Recognises layouts that do not have one row for each event, and writes the query that turns each into such rows."""

import contextlib
import itertools
import json
import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field

from umepi_db.runtime.templates import Sql, identifier, literal, render
from umepi_db.sources.guessing import amounts, events, sequences
from umepi_db.sources.guessing.profiles import NUMERIC, Profile, kind_of, profiles_of
from umepi_db.sources.guessing.times import likely_times
from umepi_db.sources.sample import Rows

_SURELY_AN_EVENT = 80


@dataclass(frozen=True)
class Reshape:
    sign: str
    """A sentence on what was seen."""
    options: dict[str, object]
    roles: dict[str, str] = field(default_factory=dict)
    """The columns of the query's result whose roles need no guess."""


def likely_reshape(names: Sequence[str], rows: Rows, delimiter: str | None) -> Reshape | None:
    columns = profiles_of(names, rows)
    return (delimiter and as_spade([names, *rows], delimiter)) or (
        under_headings(columns) or _with_lists(columns) or _with_slots(columns) or _wide(columns)
    )


def as_spade(lines: Rows, delimiter: str) -> Reshape | None:
    """The baskets of the SPADE miner and of R's arulesSequences, such as `1 10 2 jam tea`."""
    lines = [cells for line in lines if (cells := [cell.strip() for cell in line if cell.strip()])]
    has_header = bool(lines) and "size" in map(str.lower, lines[0][2:3])
    lines = lines[has_header:]
    if not all(len(line) > 3 and line[1].isdecimal() and line[2] == str(len(line) - 3) for line in lines):
        return None
    if not 1 < len(lines) == len({(line[0], line[1]) for line in lines}) > len({line[0] for line in lines}):
        return None
    separator = _text(r"\s+" if delimiter.isspace() else re.escape(delimiter))
    query = _query("spade", separator=separator, has_header=has_header)
    sign = "Each line seems to hold a sequence, a time, a count of items and then the items, as in SPADE's files."
    return Reshape(sign, {"input_format": "lines"} | query)


def under_headings(columns: Sequence[Profile]) -> Reshape | None:
    """A report in which a row with one cell, such as a customer's name, stands above the rows that belong to it."""
    filled = [[at for at, cell in enumerate(row) if cell] for row in zip(*(c.cells for c in columns), strict=True)]
    filled = list(filter(None, filled))
    if not filled or len(filled[0]) > 1:
        return None
    (place,) = filled[0]
    firsts = [row for above, row in itertools.pairwise(filled) if above == [place] and len(row) > 1]
    if len(firsts) < 2:
        return None
    stage = "headings_among_rows" if any(place in row for row in firsts) else "headings"
    query = _query(stage, heading=identifier(columns[place].name))
    return Reshape("Its rows seem to be grouped under headings.", query)


def _with_lists(columns: Sequence[Profile]) -> Reshape | None:
    """A visit with a list of its actions, or an order with a list of its items."""
    best, found = _best_event(columns), None
    for column in (each for each in columns if each.kind == "nested"):
        elements = list(filter(None, map(_first_element, column.examples)))
        records = [each for each in elements if isinstance(each, dict)]
        keys = list(dict.fromkeys(key for record in records for key in record))
        inner = profiles_of(keys, [[_scalar(record.get(key)) for key in keys] for record in records])
        score = _best_event(inner if records else [Profile(0, column.name.rstrip("s"), ())])
        telling = [*(part for time in likely_times(inner) for part in time.parts), *filter(amounts.is_amount, inner)]
        if elements and score >= max(best, 1 if telling or not best else _SURELY_AN_EVENT):
            useful = {each.name: "VARCHAR" for each in inner if each.counts and (each in telling or _is_named(each))}
            structure = _text(json.dumps([useful or "VARCHAR"], separators=(",", ":"), ensure_ascii=False))
            query = _query("listed", column=identifier(column.name), structure=structure, are_records=bool(records))
            best, found = score + 1, Reshape(f"Its events seem to be in the lists of {column.name!r}.", query)
    return found


def _with_slots(columns: Sequence[Profile]) -> Reshape | None:
    """An order whose lines stand side by side, as in `Date,Item 1,Qty 1,Item 2,Qty 2`."""
    groups = _numbered(columns)
    items = next(
        (group for stem, group in groups.items() if _best_event([Profile(0, stem, ())]) >= _SURELY_AN_EVENT), []
    )
    slots = {stem: group for stem, group in groups.items() if len(group) == len(items) > 1}
    others = [each for each in columns if not any(each in group for group in slots.values())]
    if not slots or not any(time.column.kind == "date" for time in likely_times(others)):
        return None
    lists = Sql(", ".join(f"unnest([{_names(group)}]) AS {identifier(stem)}" for stem, group in slots.items()))
    event = next(stem for stem, group in slots.items() if group is items)
    query = _query("slots", others=_names(others), lists=lists, event=identifier(event))
    return Reshape(f"Each row seems to hold several events, such as {items[1].name!r}.", query, {"event": event})


def _wide(columns: Sequence[Profile]) -> Reshape | None:
    """A table with a column for each time, such as `t1,t2,t3`, or with a column of dates or counts for each event."""
    numbered = max(_numbered(columns).values(), key=len, default=[])
    dated = [each for each in columns if kind_of(each.name) == "date"]
    of_dates = [each for each in columns if each.kind == "date"]
    texts = [each for each in columns if each.kind in ("text", "code") and not each.name_score(sequences.NAMES)]
    of_counts = [each for each in columns if not texts and each.mostly(r"\d\d?") and not _is_named(each)]
    spread = max(of_dates, dated, numbered, of_counts if len(of_dates) == 1 else [], key=len)
    others = [each for each in columns if each not in spread]
    if not others or len(spread) < max(3, len(others)):
        return None
    if spread is of_dates:
        of_name, of_value = "event", "time"
    elif spread is of_counts:
        of_name, of_value = "event", "quantity"
    # Numbers beside a product are its amounts. Beside a key alone, they are codes for events.
    elif all(each.kind in (*NUMERIC, None) for each in spread) and _best_event(others):
        has_prices = any(each.name_score(amounts.NAMES["unit_utility"]) for each in others)
        of_name, of_value = "time", "quantity" if has_prices else "utility"
    else:
        of_name, of_value = "time", "event"
    if "event" in (of_name, of_value) and _best_event(others) >= _SURELY_AN_EVENT:
        return None
    query = _query(
        "wide",
        columns=Sql(f"COLUMNS(* EXCLUDE ({_names(others)}))") if len(spread) > 8 else _names(spread),
        are_numbered=spread is numbered,
        are_amounts=of_value in amounts.NAMES,
    )
    if spread is dated and (time_format := _format_of_months(spread)):
        query["time_format"] = time_format
    sign = f"It seems to have a column for each {of_name}, such as {spread[0].name!r}."
    return Reshape(sign, query, {of_name: "header", of_value: "cell"})


def _format_of_months(columns: Sequence[Profile]) -> str | None:
    """A spreadsheet writes months as Jan-24 and Feb-24. Jan-24 and Jan-25 would be days."""
    months = [found for each in columns if (found := re.fullmatch(r"([A-Za-z]{3})([-. ])\d\d", each.name))]
    are_months = len(months) == len(columns) and all(a[1] != b[1] for a, b in itertools.pairwise(months))
    return f"%b{months[0][2]}%y" if are_months else None


def _numbered(columns: Sequence[Profile]) -> dict[str, list[Profile]]:
    """Columns such as `week 1` and `week 2`, by what stands before the number. A bare number must be a year."""
    groups = defaultdict(list)
    for column in columns:
        if found := re.fullmatch(r"(\D+?)[ _]?\d+|(?:19|20)\d\d", column.name):
            groups[found[1] or ""].append(column)
    return groups


def _best_event(columns: Sequence[Profile]) -> int:
    return max((each.name_score(events.NAMES) for each in columns if each.kind not in ("nested", "date")), default=0)


def _is_named(column: Profile) -> bool:
    return bool(column.name_score(events.NAMES) or column.name_score(sequences.NAMES) or amounts.is_amount(column))


def _first_element(array: str) -> object:
    """A sample may hold only the start of a long array."""
    with contextlib.suppress(ValueError, RecursionError):
        return array[0] == "[" and json.JSONDecoder().raw_decode(array[1:].lstrip())[0]
    return None


def _scalar(value: object) -> str:
    return "" if value is None or isinstance(value, dict | list) else str(value)


def _query(stage: str, **values: object) -> dict[str, object]:
    lines = render(f"sources/reshapes:{stage}", **values).split("\n")
    return {"query": " ".join(line for line in lines if line and not line.startswith("--"))}


def _names(columns: Sequence[Profile]) -> Sql:
    return Sql(", ".join(identifier(each.name) for each in columns))


def _text(text: str) -> Sql:
    """Without single quotes where it can be, because a shell would need them escaped."""
    return literal(text) if "$" in text else Sql(f"$${text}$$")
