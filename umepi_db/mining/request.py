"""What the user asked for, checked before any data is read."""

import operator
from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, get_args

from umepi_db._choices import Bound, OccurrenceUtility, Order, Shape
from umepi_db._errors import InputError
from umepi_db.mining.quantities import Duration

# Each required event takes one bit of a 64-bit mask.
MOST_REQUIRED_EVENTS = 60
_LARGEST_COUNT = 10**18


@dataclass(frozen=True)
class Request:
    mtd: Duration
    min_util: Fraction | None
    min_util_abs: Fraction | None
    top_k: int | None
    min_length: int
    max_length: int | None
    min_support: int
    contains: tuple[str, ...]
    exclude: tuple[str, ...]
    starts_with: str | None
    ends_with: str | None
    shape: Shape
    occurrence_utility: OccurrenceUtility
    bound: Bound
    order: Order
    max_episodes: int
    timeout: float | None
    memory_limit: str | None
    threads: int | None
    workers: int | None
    scheduler: str | None

    def __post_init__(self) -> None:
        if self.min_util is None and self.min_util_abs is None and self.top_k is None:
            raise InputError(
                "Say which episodes you want: --top-k 50 for the best 50, --min-util 1% for a share of all "
                "utility, or --min-util-abs for an amount."
            )
        if self.min_util is not None and self.min_util_abs is not None:
            raise InputError("--min-util and --min-util-abs are two ways to give one threshold. Use one of them.")
        if self.max_length is not None and self.min_length > self.max_length:
            raise InputError(f"--min-length {self.min_length} is above --max-length {self.max_length}.")
        if len(self.contains) > MOST_REQUIRED_EVENTS:
            raise InputError(f"--contains takes at most {MOST_REQUIRED_EVENTS} events.")
        for name in self.required_events:
            if name in self.exclude:
                raise InputError(f"The event {name!r} is both required and left out by --exclude.")
        for flag, choices in (
            ("shape", Shape),
            ("occurrence_utility", OccurrenceUtility),
            ("bound", Bound),
            ("order", Order),
        ):
            check_choice(getattr(self, flag), "--" + flag.replace("_", "-"), choices)

    @property
    def required_events(self) -> tuple[str, ...]:
        named = (*self.contains, self.starts_with, self.ends_with)
        return tuple(dict.fromkeys(name for name in named if name is not None))


def check_choice(value: object, flag: str, choices: Any) -> None:
    if value not in get_args(choices):
        raise InputError(f"{flag} takes one of {', '.join(get_args(choices))}, not {value!r}.")


def count(value: Any, flag: str, most: int = _LARGEST_COUNT) -> int:
    if isinstance(value, bool) or not hasattr(value, "__index__") or not 1 <= value <= most:
        raise InputError(f"{flag} takes a whole number from 1 to {most:,}.")
    return operator.index(value)


def event_name(value: object, flag: str) -> str:
    """Trimmed, as names are when they are loaded. Integers stand for their digits."""
    if not isinstance(value, str | int):
        raise InputError(f"{flag} takes the name of an event, not {value!r}.")
    return str(value).strip(" \t\r\n")


def event_names(values: str | Iterable[str] | None, flag: str) -> tuple[str, ...]:
    if values is None:
        return ()
    listed = [values] if isinstance(values, str) or not isinstance(values, Iterable) else values
    return tuple(dict.fromkeys(event_name(value, flag) for value in listed))
