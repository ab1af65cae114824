"""Guesses the time: the finest one there is, joined to its date, with the --time-format that it needs."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from umepi_db.sources.guessing.profiles import ENOUGH_ROWS, KEY, NUMERIC, Profile, joined, profiles_of
from umepi_db.sources.guessing.sequences import CASE_NAME
from umepi_db.sources.sample import Rows
from umepi_db.sources.values.patterns import EPOCHS, likely_format

_TIME = "(time stamp|date time|date|time|ts|dt|dttm|epoch|datum|zeit|uhrzeit|zeitstempel|fecha|hora|heure)"
_UNIT = "( (utc|gmt|local|unix|s|sec|seconds|ms|millis|us|micros|ns))?"
_OTHER_MOMENT = (
    "(.* )?(birth|dob|born|expir|due|ingest|loaded|export|regist|sign up|join|first|last|ship|deliver"
    "|versand|verzend|liefer|livraison|case |duration|elapsed|taken|response|total).*"
)
_NAMES = {
    "(.* )?(updated|modified|changed|edit).*": 1,
    _OTHER_MOMENT: -45,
    f"((event|order|invoice|transaction|purchase|sale|start|begin|created|time) )?({_TIME}|at){_UNIT}": 15,
    f".*{_TIME}{_UNIT}|(.* )?{_TIME} .*|.* (at|on)|when|created|day|week|step|tick|period|position|t|seq": 10,
    "(.* )?year|begin|start": 2,
}
_DATE_NAME = "(.* )?(.*date|day|datum|fecha)( .*)?"
_COMPACT_DATE = r"(19|20)\d\d[01]\d[0-3]\d"
_WHOLE_NUMBER = r"-?\d+(\.0*)?"
_DAY_OF_A_CLOCK = r"(1899-12-3[01]|190[04]-01-01|1970-01-01)[T ].*"
"""Spreadsheets and databases put a clock time that has no date on one of these days."""


@dataclass(frozen=True)
class TimeGuess:
    score: float
    parts: Sequence[Profile]
    column: Profile
    """The parts, joined."""
    time_format: str | None


def likely_times(columns: Sequence[Profile]) -> list[TimeGuess]:
    """The likeliest comes first."""
    guesses = [guess for parts in _candidate_parts(columns) if (guess := time_guess(parts, columns)).score > 0]
    return sorted(guesses, key=lambda guess: -guess.score)


def _candidate_parts(columns: Sequence[Profile]) -> Iterator[list[Profile]]:
    """Each column alone, each clock with its date, and the columns of year, month and day together."""
    for column in columns:
        if _may_be_clock(column) and (date := _date_of(column, columns)):
            yield [*date, column]
        yield [column]
    if len(parts := _calendar_parts(columns)) > 1:
        clock = [next((each for each in columns if each.words == unit), None) for unit in ("hour", "minute", "second")]
        yield [*parts, *filter(None, clock[: [*clock, None].index(None)])]


def time_guess(parts: Sequence[Profile], columns: Sequence[Profile]) -> TimeGuess:
    column = joined(parts)
    by_name = min(part.name_score(_NAMES) for part in parts) if len(parts) < 3 else 10
    is_numbered = all(each.name.isdigit() for each in columns)
    if len(parts) > 1:
        is_fine = _may_be_clock(parts[-1]) or len(parts) > 3
        fineness, time_format = 100 if is_fine else 80, likely_format(next(iter(column.examples), ""))
    else:
        fineness, time_format = _fineness_and_format(
            column, is_named=by_name > 0 or column.is_called(f".*{_TIME}"), is_numbered=is_numbered
        )
    if not fineness:
        return TimeGuess(0, parts, column, None)
    # Of two times that are equally fine, the one that varies more is the row's own.
    variety = len(column.counts) / max(column.counts.total(), 1)
    never_changes = column.is_constant and column.repeats
    weight = 30 if fineness >= 80 and len(column.cells) >= ENOUGH_ROWS else 4
    score = fineness + by_name + weight * variety - 30 * never_changes - 40 * (1 - column.filled)
    return TimeGuess(max(score, 1), parts, column, time_format)


def _fineness_and_format(column: Profile, *, is_named: bool, is_numbered: bool) -> tuple[int, str | None]:
    """How fine a time the column is, or 0 if it is none; and its format."""
    if column.kind is None:
        return (60 if is_named and column.filled else 0), None
    if column.kind == "clock":
        return (20, "%H:%M:%S") if column.mostly(r"\d+:\d+:\d+") else (20, "%H:%M")
    if column.kind == "date":
        return (10 if column.mostly(_DAY_OF_A_CLOCK) else 100 if _has_clock(column) else 80), None
    formats = [likely_format(value) for value in column.examples]
    usual = max(formats, key=formats.count)
    if column.kind not in NUMERIC:
        return (100, usual) if usual else (15 if is_named else 0, None)
    if not (is_named or is_numbered):
        if usual not in EPOCHS and column.kind == "integer" and column.repeats and column.is_called(f"{CASE_NAME}|tid"):
            return 25, None  # baskets that are numbered in order
        return (40, usual) if usual in EPOCHS and not column.is_called(f".*{KEY}") else (0, None)
    if usual in (*EPOCHS, "julian") or (usual and "%" in usual):
        return 100, usual
    if column.mostly(_COMPACT_DATE + r"(\d{6})?"):
        return (80 if column.mostly(_COMPACT_DATE) else 100), None
    has_fractions = not all(re.fullmatch(_WHOLE_NUMBER, value) for value in column.counts)
    if usual == "excel" and (has_fractions or column.is_called(_DATE_NAME)):
        return (100 if has_fractions else 80), usual
    if has_fractions:  # seconds from the start of a recording
        return (35, "epoch") if is_named else (0, None)
    numbers = [float(cell) for cell in column.cells if cell in column.counts and re.fullmatch(_WHOLE_NUMBER, cell)]
    return (42 if numbers == sorted(numbers) else 40), None


def _has_clock(column: Profile) -> bool:
    clocks = (
        re.search(r"(?i)(?<=[ t:_-])\d\d?[:.]\d\d[\d:.,]*( ?[ap]m)?|date\(|t\d{6}", value) for value in column.examples
    )
    return any(clock and not re.fullmatch(r"(?i)[0:.,]+|12:[0:.]+ ?am", clock[0]) for clock in clocks)


def _may_be_clock(column: Profile) -> bool:
    if column.kind == "clock" or (column.kind == "date" and column.mostly(_DAY_OF_A_CLOCK)):
        return True
    is_named = column.is_called("(.* )?(time|hour|zeit|uhrzeit|hora|heure)")
    return is_named and (column.kind is None or column.mostly(r"\d{1,2}|\d{4}|\d{6}|0\.\d+|\d\d?\.\d\d\.\d\d"))


def _date_of(clock: Profile, columns: Sequence[Profile]) -> list[Profile]:
    """The column of the whole date, or those of its year, month and day. `End Time` goes with `End Date`."""
    others = [each for each in columns if each is not clock and "," not in each.name]
    named = [each for each in others if each.is_called(_DATE_NAME)]
    dates = [each for each in others if each.kind == "date" and not _has_clock(each)]
    dates += [each for each in named if each.mostly(r"\d{5,6}|\d{8}")]
    if not dates and (parts := _calendar_parts(others)):
        return parts
    dates = dates or [each for each in named if each.kind is None and each.filled and each.words != "day"]
    subject = re.sub(_TIME, "", clock.words).split()
    dates.sort(key=lambda each: (re.sub(_TIME, "", each.words).split() != subject, abs(each.at - clock.at)))
    return dates[:1]


def _calendar_parts(columns: Sequence[Profile]) -> list[Profile]:
    year = [each for each in columns if each.words == "year"]
    month = [each for each in columns if each.words == "month" or (each.is_called(_DATE_NAME) and each.kind == "month")]
    day = [each for each in columns if each.is_called("day( of month)?|date") and each.kind in ("integer", None)]
    return [*year[:1], month[0], day[0]] if month and day else []


def shown_date_order(columns: Sequence[Profile]) -> str | None:
    """Whether the day or the month comes first, if some column of dates shows it."""
    dates = (value for column in columns if column.kind == "date" for value in column.counts)
    fields = [found for value in dates if (found := re.match(r"(\d\d?)[-/.](\d\d?)[-/.]\d{4}", value))]
    if any(int(found[1]) > 12 for found in fields):
        return "day-first"
    return "month-first" if any(int(found[2]) > 12 for found in fields) else None


def with_date(names: Sequence[str], rows: Rows, clock_at: int) -> str | None:
    """The value of --time that puts the date before a column of clock times."""
    columns = profiles_of(names, rows[:10])
    clock = columns[clock_at]
    named = [each for each in columns if clock.kind == "clock" or each.is_called("(.* )?(date|day|month|year|datum)")]
    parts = _date_of(clock, named)
    return ",".join(part.name for part in (*parts, clock)) if parts else None
