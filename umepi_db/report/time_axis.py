"""Cuts the time that a dataset covers into round periods, and spells its times."""

import functools
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Literal

from umepi_db.core.durations import MICROSECONDS
from umepi_db.core.wording import counted

MOST_PERIODS = 64

Scale = Literal["integer", "microsecond", "month"]

# The multiples of each unit that make round periods.
_ROUND_MULTIPLES = {
    "microsecond": (1, 10, 100),
    "millisecond": (1, 10, 100),
    "second": (1, 2, 5, 15, 30),
    "minute": (1, 2, 5, 15, 30),
    "hour": (1, 2, 6, 12),
    "day": (1,),
    "week": (1, 2),
    "month": (1, 3, 6),
    "year": (1, 2, 5, 10, 20, 50, 100, 200),
}
_MONTHS = {"month": 1, "year": 12}
_ROUND_INTEGERS = tuple(digit * 10**power for power in range(19) for digit in (1, 2, 5))
# How many characters of 2024-01-31 23:59:59.999999 are shown for each unit.
_CHARACTERS = {"millisecond": 23, "second": 19, "minute": 16, "hour": 16, "day": 10, "week": 10, "month": 7, "year": 4}


@dataclass(frozen=True)
class TimeAxis:
    """A position p lies in the period (p - origin) // width.

    Positions are plain integers, months, or microseconds since 0001-01-01, which is a Monday.
    """

    scale: Scale
    origin: int
    width: int
    period: str
    """The length of a period in words, such as `week` or `5 minutes`."""
    labels: list[str]
    """The start of each period."""


@dataclass(frozen=True)
class Span:
    """The first and the last time of a dataset."""

    time_unit: str | None
    first: int
    last: int
    first_stamp: datetime | None
    last_stamp: datetime | None

    @functools.cached_property
    def axis(self) -> TimeAxis:
        if self.time_unit and self.first_stamp and self.last_stamp:
            return calendar_axis(self.first_stamp, self.last_stamp, self.time_unit)
        return integer_axis(self.first, self.last)

    @property
    def ends(self) -> tuple[str, str]:
        """Without clock times, if they are days apart."""
        if self.first_stamp and self.last_stamp and (self.last_stamp - self.first_stamp).days > 2:
            unit = "month" if self.time_unit == "month" else "day"
            return spell_time(self.first_stamp, unit), spell_time(self.last_stamp, unit)
        return self.spelled(self.first, self.first_stamp), self.spelled(self.last, self.last_stamp)

    def spelled(self, time: int, timestamp: datetime | None) -> str:
        return spell_time(timestamp, self.time_unit) if timestamp else str(time)


def integer_axis(first: int, last: int) -> TimeAxis:
    width = next(width for width in _ROUND_INTEGERS if last // width - first // width < MOST_PERIODS)
    starts = range(first // width * width, last + 1, width)
    return TimeAxis("integer", starts.start, width, _in_words(width, "time step"), list(map(str, starts)))


def calendar_axis(first: datetime, last: datetime, time_unit: str) -> TimeAxis:
    """Periods are never shorter than the dataset's own `time_unit`."""
    units = list(_ROUND_MULTIPLES)
    for unit in units[units.index(time_unit) :]:
        scale: Scale = "month" if unit in _MONTHS else "microsecond"
        size = (MICROSECONDS | _MONTHS)[unit]
        low, high = _position(first, scale), _position(last, scale)
        for multiple in _ROUND_MULTIPLES[unit]:
            width = size * multiple
            if high // width - low // width < MOST_PERIODS:
                starts = range(low // width * width, high + 1, width)
                labels = [spell_time(_moment(start, scale), unit) for start in starts]
                return TimeAxis(scale, starts.start, width, _in_words(multiple, unit), labels)
    raise AssertionError("the longest period covers the years 1 to 9999")


def spell_time(moment: datetime, unit: str | None) -> str:
    if unit in _CHARACTERS:
        return moment.isoformat(" ", "microseconds")[: _CHARACTERS[unit]]
    return moment.isoformat(" ")


def _position(moment: datetime, scale: Scale) -> int:
    if scale == "month":
        return moment.year * 12 + moment.month - 1
    return (moment - datetime.min) // timedelta(microseconds=1)


def _moment(position: int, scale: Scale) -> datetime:
    if scale == "month":
        return datetime(max(position // 12, 1), position % 12 + 1, 1)
    return datetime.min + timedelta(microseconds=position)


def _in_words(multiple: int, unit: str) -> str:
    return unit if multiple == 1 else counted(multiple, unit)
