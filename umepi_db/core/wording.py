"""How numbers read in messages."""

from collections.abc import Sequence
from decimal import Decimal

from umepi_db.core.durations import MICROSECONDS, in_largest_unit


def amount(value: Decimal | int) -> str:
    """With thousands separators, without trailing zeros, and never rounded."""
    text = f"{Decimal(value):,f}"
    return text.rstrip("0").rstrip(".") if "." in text else text


def rounded(value: Decimal) -> str:
    """Whole from 100 up, where decimals only get in a reader's way."""
    return amount(round(value) if abs(value) >= 100 else value)


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def times(number: int) -> str:
    return "once" if number == 1 else counted(number, "time")


def listed(names: Sequence[str], most: int | None = None, joined_by: str = "and") -> str:
    """Such as `'A', 'B' and 'C'`, or `'A', 'B' and 5 more`."""
    words = [repr(name) for name in names[:most]]
    *others, last = words if len(words) == len(names) else [*words, f"{len(names) - len(words):,} more"]
    return f"{', '.join(others)} {joined_by} {last}" if others else last


def episodes_numbered(numbers: Sequence[int], most: int = 10) -> str:
    """Such as `episode 3`, or `episodes 1, 2 and 5 more`."""
    words = [*map(str, numbers[:most]), *([f"{len(numbers) - most:,} more"] if numbers[most:] else [])]
    return f"episodes {', '.join(words[:-1])} and {words[-1]}" if words[1:] else f"episode {words[0]}"


def with_share(value: Decimal, total: Decimal) -> str:
    """An amount and its share of the total. A total that is not positive has no shares."""
    if total <= 0:
        return amount(value)
    # In floating point, as `utility_share` is, so that a sentence and the table beside it round alike.
    percent = Decimal(f"{100 * (float(value) / float(total)):.4g}")
    return f"{amount(value)} ({percent:f}% of all)"


def percent(share: float) -> str:
    """To two digits, but never rounded to none or all."""
    digits = next(digits for digits in range(2, 18) if share == 1 or float(f"{100 * share:.{digits}g}") < 100)
    return f"{amount(Decimal(f'{100 * share:.{digits}g}'))}%"


def roughly(value: float) -> str:
    """To three digits, or to a whole number if that has more, and never with an exponent."""
    return amount(round(value) if abs(value) >= 100 else Decimal(f"{value:.3g}"))


def duration_in_words(units: int, time_unit: str | None) -> str:
    """Exactly, such as `30 days`."""
    if time_unit == "microsecond":
        units, time_unit = in_largest_unit(units)
    return counted(units, time_unit or "time step")


def rough_duration(units: float, time_unit: str | None) -> str:
    """A number of a dataset's time units, in words. Exact timestamps get the largest unit that suits."""
    if time_unit == "microsecond":
        fitting = [unit for unit, size in MICROSECONDS.items() if unit != "week" and size <= max(units, 1)]
        units, time_unit = units / MICROSECONDS[fitting[-1]], fitting[-1]
    number = roughly(units)
    return f"{number} {time_unit or 'time step'}{'' if number == '1' else 's'}"


def rough_range(shortest: float, longest: float, time_unit: str | None) -> str:
    """Such as `3 to 15 days`, or `40 seconds to 2 hours`."""
    low, high = rough_duration(shortest, time_unit), rough_duration(longest, time_unit)
    number, unit = low.split(" ", 1)
    return high if low == high else f"{number if high.rstrip('s').endswith(' ' + unit.rstrip('s')) else low} to {high}"
