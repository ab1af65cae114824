"""Guesses the roles of columns from their names and first values. A guess is only ever offered, never applied."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date

from umepi_db.sources.values.patterns import CLOCK, likely_format

Sample = Sequence[Sequence[str]]
"""The first rows under a header, where the reader has them at hand."""

_KEY = "( (id|no|nr|number|key|code|name))?"
# For each role, from the likeliest. A name is matched as lower-case words: `CustomerID` is `customer id`.
_NAMES = {
    "sequence": (
        "sequence",
        "case concept name",
        f"(case|trace|customer|cust|client|user|member|patient|account|visitor|player|student){_KEY}",
        f"(.* )?(customer|user|session|visit|machine|device|host|node|sequence){_KEY}",
    ),
    "time": (
        "time|timestamp|date ?time|time timestamp|ts",
        "(event|order|invoice|transaction|purchase|sale|start|created) ?(date ?time|date|time|timestamp|at)|date",
        "(.* )?(timestamp|date ?time|date|time|at|ts)( utc)?|when|day|step|period|datum|fecha",
    ),
    "event": (
        "event|concept name|activity( name)?|event (type|name)",
        "stock code|sku|(product|item|article|alarm|error|event) (code|id)",
        f"(.* )?(product|item|article|action|alarm|page|activity|event){_KEY}",
        "event template|description|category|type|code|name|what|message|status",
    ),
    "quantity": ("quantity", "qty|units( sold)?|(.* )?(quantity|qty)( ordered| sold)?|menge"),
    "unit_utility": ("unit utility", "unit (price|profit|cost)|price (each|per unit)|(item |product )?price|preis"),
    "utility": ("utility", "(line |total |net )?(revenue|sales|amount|total|profit)( amount)?", "value|cost|margin"),
}
_MONTH = "(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)(r?uary|ch|il|e|y|ust|t|t?ember|o?ber)?"
_KINDS = {
    "clock": CLOCK,
    "date": (
        rf"(?i)(\d{{1,4}}[-/.]\d\d?[-/.]\d{{1,4}}|\d{{8}}[-t ]\d|\d\d?[-/.]\d\d? \d\d?:\d\d|\d\d-\d\d$"
        rf"|(\w{{3}},? )?({_MONTH}\.? +\d|\d\d?[-/ ]{_MONTH})).*"
    ),
    "integer": r"-?\d+(\.0)?",
    "number": r"[-+($€£\s]*[.,]?\d[\d.,' ]*([eE][-+]?\d+)?[)$€£\s]*",
    "month": f"(?i){_MONTH}",
    "text": r"(?s).*",
}
_YEARLESS = rf"(?i)(\w{{3}} )?(\d\d?[-/.]\d\d?\.?|{_MONTH}[- ]+\d\d?|\d\d?[- ]{_MONTH}) \d\d?:[\d:.,]+( [ap]m)?"
_FITTING = {
    "time": ("date", "clock", "integer", "number"),
    "quantity": ("integer", "number"),
    "unit_utility": ("integer", "number"),
    "utility": ("integer", "number"),
}


@dataclass(frozen=True)
class _Seen:
    at: int
    name: str
    words: str
    kind: str | None
    """That of most of its values. None if there are none to go by."""
    example: str


def _kind(text: str) -> str:
    return next(kind for kind, shape in _KINDS.items() if re.fullmatch(shape, text.strip()[:100]))


def _words(name: str) -> str:
    return " ".join(re.findall(r"[^\W_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name[:100]))).lower()


def _seen(names: Sequence[str], sample: Sample, at: int) -> _Seen:
    values = [row[at].strip() for row in sample if at < len(row) and row[at].strip()]
    kind = Counter(map(_kind, values)).most_common(1)[0][0] if values else None
    return _Seen(at, names[at].strip(), _words(names[at]), kind, values[0] if values else "")


def is_data(header: Sequence[str], sample: Sample) -> bool:
    """Whether a header has dates, or numbers wherever the rows under it have."""
    kinds = [(_kind(name), _seen(header, sample, at).kind) for at, name in enumerate(header)]
    numeric = [own in ("integer", "number") for own, below in kinds if below in ("integer", "number")]
    return ("date", "date") in kinds or (bool(numeric) and all(numeric))


def are_baskets(header: Sequence[str], sample: Sample) -> bool:
    """Whether the lines have one field, or no usual number of fields and no date to start with."""
    widths = Counter(max(at + 1 for at, cell in enumerate(row) if cell) for row in [header, *sample] if any(row))
    if not sample or _kind(header[0]) == "date":
        return False
    return max(widths) == 1 or max(widths.values()) <= 0.7 * widths.total()


def with_date(names: Sequence[str], sample: Sample, clock_at: int) -> str | None:
    """The value of --time that puts the date before a column of clock times."""
    parts = _date_parts(names, sample, clock_at)
    return ",".join(names[at].strip() for at in (*parts, clock_at)) if parts else None


def _date_parts(names: Sequence[str], sample: Sample, clock_at: int) -> list[int]:
    """The column of the whole date, or those of its year, month and day."""
    named = [
        _seen(names, sample[:10], at)
        for at, name in enumerate(names)
        if at != clock_at and "," not in name and re.fullmatch(r"(.* )?(date|day|month|year|datum)", _words(name))
    ]
    whole = [one.at for one in named if one.kind == "date" or re.fullmatch(r"\d{6}|\d{8}", one.example)]
    if whole:
        return [min(whole, key=lambda at: abs(at - clock_at))]
    year = [one.at for one in named if one.words == "year"]
    month = [one.at for one in named if one.words == "month" or one.kind == "month"]
    day = [one.at for one in named if one.words in ("day", "date") and one.kind in ("integer", None)]
    if month and day:
        return [*year[:1], month[0], day[0]]
    return [one.at for one in named if one.kind is None and one.words.endswith(("date", "datum"))][:1]


def likely_options(
    names: Sequence[str],
    sample: Sample,
    roles: Sequence[str],
    given: Mapping[str, Sequence[int]],
    time_format: str | None,
) -> dict[str, str]:
    """Options for the roles that were not given. Empty unless the time and the event then have columns."""
    spellings = Counter(name.strip() for name in names)
    taken = {at for places in given.values() for at in places}
    free = [_seen(names, sample, at) for at, name in enumerate(names) if name.strip() and at not in taken]
    free = [one for one in free if spellings[one.name] == 1]
    chosen: dict[str, _Seen] = {}
    for guess in (_by_name, _by_values):
        for role in ("time", "event", "sequence", "quantity", "unit_utility", "utility"):
            if role in roles and role not in given and role not in chosen and (column := guess(role, free)):
                chosen[role] = column
                free.remove(column)
    if not {"time", "event"} <= {*chosen, *given}:
        return {}
    if "unit_utility" in chosen and "utility" in chosen:
        is_per_unit = "quantity" in {*chosen, *given} and chosen["utility"].words != "utility"
        del chosen["utility" if is_per_unit else "unit_utility"]
    options = {role: chosen[role].name for role in roles if role in chosen}
    if time := chosen.get("time"):
        example = time.example
        is_clock = time.kind == "clock" or (time.words == "time" and (not time.kind or len(example) == 6))
        if is_clock and (parts := _date_parts(names, sample, time.at)):
            options["time"] = ",".join(names[at].strip() for at in (*parts, time.at))
            example = " ".join(_seen(names, sample, at).example for at in (*parts, time.at))
        if not time_format and (likely := likely_format(example)) and (likely != "excel" or "date" in time.words):
            options["time_format"] = likely
        if re.fullmatch(_YEARLESS, example):
            options["year"] = str(date.today().year)
    return options


def _by_name(role: str, columns: Sequence[_Seen]) -> _Seen | None:
    fitting = [one for one in columns if one.kind is None or one.kind in _FITTING.get(role, _KINDS)]
    # A column that is empty so far may stay so, and would then set every row aside.
    fitting = [one for one in fitting if one.kind] if any(one.kind for one in columns) else fitting
    shapes = [re.compile(re.sub(r"(?<!\*) (?!\?)", " ?", shape)) for shape in _NAMES[role]]  # also `customerid`
    return next((one for shape in shapes for one in fitting if shape.fullmatch(one.words)), None)


def _by_values(role: str, columns: Sequence[_Seen]) -> _Seen | None:
    texts = [one for one in columns if one.kind == "text"]
    integers = [one for one in columns if one.kind == "integer"]
    is_numbered = all(one.name.isdigit() for one in columns)
    if role == "time":
        return next(iter([one for one in columns if one.kind == "date"] or (integers if is_numbered else [])), None)
    if role == "event":
        words = [one for one in texts if not re.search(r"\d", one.example)]
        return next(iter(words or texts[::-1] or (integers if is_numbered else [])), None)
    if role == "sequence" and is_numbered:
        return next((one for one in texts if re.search(r"\d", one.example)), None)
    return None
