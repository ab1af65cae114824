"""Suggests an MTD from how the data is spread over time, for a user who gave none."""

import itertools
from collections.abc import Iterator

from umepi_db.core.durations import LONGEST_MTD, MICROSECONDS, spell_duration
from umepi_db.core.errors import MissingMtdError
from umepi_db.core.terms import sequence_noun
from umepi_db.core.wording import duration_in_words, rough_duration
from umepi_db.store.base import Session
from umepi_db.store.datasets import Dataset

# A window over a whole sequence is slow to search if the sequence has more time points.
_MOST_POINTS_OF_A_CASE = 50
_ROUND_NUMBERS = {
    "millisecond": (1, 10, 100),
    "second": (1, 2, 5, 10, 30),
    "minute": (1, 2, 5, 10, 15, 30),
    "hour": (1, 2, 6, 12),
    "day": (1, 2, 3, 7, 14, 30, 60, 90, 180, 365),
    "week": (1, 2, 4, 8, 13, 26, 52),
    "month": (1, 2, 3, 6, 12),
    None: (1, 2, 3, 5),
}


def missing_mtd(session: Session, data: Dataset) -> MissingMtdError:
    """Visits and cases end, so a window can hold a whole one. Customers and machines go on, so it holds a few steps."""
    spread = session.row("runs/time_spread", **vars(data))
    gap, longest_gap, length, points, span = spread
    noun, where = sequence_noun(data.sequence_column), f"In {data.dataset!r},"
    if gap is None:
        return MissingMtdError(f"{where} no {noun} has more than one time point, so events can only come at once.", "0")

    def rough(units: int) -> str:
        return rough_duration(*_readable(units, data.time_unit))

    if 2 * length <= span and points <= _MOST_POINTS_OF_A_CASE:
        mtd, effect = _rounded_up(length, data.time_unit), "covers most of them from start to end"
        fact = f"at least three in four {noun}s last no more than {rough(length)}"
    elif gap == longest_gap and length >= 2 * gap:
        mtd, effect = 2 * gap, "leaves room for three steps"
        fact = f"the time points are at most {rough(gap)} apart"
    else:
        mtd, effect = _rounded_up(gap, data.time_unit), "usually reaches what happens next"
        of_whom = f" of the same {noun}" if data.sequences > 1 else ""
        fact = f"the median gap from one time point to the next{of_whom} is {rough(gap)}"
    duration = _readable(min(mtd, LONGEST_MTD), data.time_unit)
    return MissingMtdError(
        f"{where} {fact}, so an MTD of {duration_in_words(*duration)} {effect}. A longer one finds slower patterns, "
        "and a shorter one is quicker to search.",
        spell_duration(*duration),
    )


def _readable(units: int, time_unit: str | None) -> tuple[int, str | None]:
    """Microseconds are written in the largest unit that suits, so that 1,800 seconds become 30 minutes."""
    if time_unit in ("second", "minute", "hour"):
        return units * MICROSECONDS[time_unit], "microsecond"
    return units, time_unit


def _rounded_up(units: int, time_unit: str | None) -> int:
    return next(each for each in _round_durations(time_unit) if each >= units)


def _round_durations(time_unit: str | None) -> Iterator[int]:
    """Durations that a person would choose, from short to long, in the dataset's time units."""
    largest = 1
    if time_unit is None or time_unit in ("week", "month"):
        yield from _ROUND_NUMBERS[time_unit]
    else:
        for unit in ("millisecond", "second", "minute", "hour", "day"):
            if largest := MICROSECONDS[unit] // MICROSECONDS[time_unit]:
                yield from (number * largest for number in _ROUND_NUMBERS[unit])
    for power in itertools.count(1):
        yield from (digit * 10**power * largest for digit in (1, 2, 3, 5))
