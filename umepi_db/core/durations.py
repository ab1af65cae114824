"""The units of time, and durations as users write them."""

import contextlib
from datetime import timedelta
from fractions import Fraction

from umepi_db.core.errors import InputError
from umepi_db.core.quantities import shown, split_number
from umepi_db.core.spelling import mention, settings

Duration = str | int | timedelta

LONGEST_MTD = 2**63 - 1
_SECOND = 1_000_000
MICROSECONDS = {
    "microsecond": 1,
    "millisecond": 1000,
    "second": _SECOND,
    "minute": 60 * _SECOND,
    "hour": 3600 * _SECOND,
    "day": 86400 * _SECOND,
    "week": 7 * 86400 * _SECOND,
}
_SUFFIXES = {
    "microsecond": "us",
    "millisecond": "ms",
    "second": "s",
    "minute": "min",
    "hour": "h",
    "day": "d",
    "week": "w",
    "month": "mo",
}
_UNITS = {"sec": "second", "mins": "minute"} | {
    spelling: unit for unit, suffix in _SUFFIXES.items() for spelling in (suffix, unit, unit + "s")
}


class Microseconds(int):
    """The MTD of a run on exact timestamps. It is a plain number to its reader, yet can be given back as an MTD."""


def _split_duration(value: object, keyword: str) -> tuple[Fraction, str | None]:
    if isinstance(value, Microseconds):
        return Fraction(value), "microsecond"
    if isinstance(value, timedelta) and value >= timedelta():
        return Fraction(value // timedelta(microseconds=1)), "microsecond"
    number, suffix = split_number(value)
    if number is not None and suffix == "m":
        raise InputError(f"{_given(keyword, value)} could be minutes or months. Write 'min' or 'mo' in place of 'm'.")
    if number is None or (suffix and suffix not in _UNITS):
        raise InputError(
            f"{mention(keyword)} takes a number or a duration such as 90s, 15min, 2h, 30d or 1w, not {shown(value)}."
        )
    return number, _UNITS.get(suffix)


def parse_timeout(value: Duration | float, keyword: str = "timeout") -> float:
    """In seconds."""
    number, unit = _split_duration(value, keyword)
    if unit == "month" or not number:
        raise InputError(f"{mention(keyword)} takes a duration above zero, such as 90s or 15min, not {shown(value)}.")
    return float(number * MICROSECONDS[unit or "second"] / _SECOND)


def parse_mtd(value: Duration, time_unit: str | None, keyword: str = "mtd") -> int:
    """The maximum time duration, or another one, in the dataset's own time units."""
    number, unit = _split_duration(value, keyword)
    if not number:
        return 0
    whole = max(int(number), 1)
    if time_unit is None and unit:
        raise InputError(
            f"{_given(keyword, value)} is a duration, but this dataset's time is plain integers. Give a number of "
            f"time steps, such as {_given(keyword, whole)}. If the integers count seconds since 1970, load the data "
            f"again with {settings(time_format='epoch')} (or epoch_ms, epoch_us, epoch_ns)."
        )
    if time_unit == "microsecond" and not unit:
        raise InputError(
            f"{_given(keyword, value)} needs a unit, because this dataset's timestamps were loaded without "
            f"{mention('time_unit')}. Write {_given(keyword, f'{whole}s')}, {whole}min, {whole}h or {whole}d."
        )
    if time_unit and unit and unit != time_unit:
        if unit == "month":
            advice = f"{4 * whole}w" if time_unit == "week" else f"{30 * whole}d"
            raise InputError(
                f"{_given(keyword, value)} has no fixed length in {time_unit}s. Write, say, {_given(keyword, advice)}."
            )
        if time_unit == "month":
            raise _misfit(
                keyword, value, time_unit, max(round(number * MICROSECONDS[unit] / MICROSECONDS["day"] / 30), 1)
            )
        number = number * MICROSECONDS[unit] / MICROSECONDS[time_unit]
    if number.denominator != 1:
        raise _misfit(keyword, value, time_unit, int(number) + 1)
    if number > LONGEST_MTD:
        raise InputError(f"{_given(keyword, value)} is too long: the most is {LONGEST_MTD} time units.")
    return int(number)


def parse_length(value: Duration, time_unit: str | None, keyword: str) -> int:
    """A duration that must be longer than 0."""
    if not (units := parse_mtd(value, time_unit, keyword)):
        raise InputError(f"{mention(keyword)} takes a duration above 0.")
    return units


def carried_over(mtd: int, time_unit: str | None, to_unit: str | None, keyword: str) -> int:
    """A run's maximum duration, or one of its gaps, in the time units of another dataset."""
    if time_unit == to_unit or not mtd:
        return mtd
    spelled, units = spell_duration(mtd, time_unit), {None: "plain integers", "microsecond": "exact instants"}
    if time_unit and to_unit:
        with contextlib.suppress(InputError):
            return parse_mtd(spelled, to_unit)
    counted_in = units.get(to_unit, f"whole {to_unit}s")
    raise InputError(
        f"The run has {_given(keyword, spelled)}, which cannot be counted in {counted_in}, as this dataset counts "
        f"time. Load both datasets with the same {mention('time_unit')}, or give `match` another {mention(keyword)}."
    )


def _given(keyword: str, value: object) -> str:
    return settings(**{keyword: value})


def _misfit(keyword: str, value: Duration, time_unit: str | None, nearest: int) -> InputError:
    if time_unit is None:
        return InputError(
            f"{_given(keyword, value)} is not a whole number of time steps. Write, say, {_given(keyword, nearest)}."
        )
    return InputError(
        f"{_given(keyword, value)} is not a whole number of {time_unit}s, this dataset's time unit. Write, say, "
        f"{_given(keyword, spell_duration(nearest, time_unit))}, or load the data with another {mention('time_unit')}."
    )


def spell_duration(units: int, time_unit: str | None) -> str:
    """A number of a dataset's time units, as --mtd would take it."""
    if time_unit == "microsecond":
        units, time_unit = in_largest_unit(units)
    return f"{units}{_SUFFIXES[time_unit] if time_unit else ''}"


def in_largest_unit(microseconds: int) -> tuple[int, str]:
    """As a whole number of the largest unit, up to days, that allows one."""
    unit = next(unit for unit in reversed(MICROSECONDS) if unit != "week" and microseconds % MICROSECONDS[unit] == 0)
    return microseconds // MICROSECONDS[unit], unit
