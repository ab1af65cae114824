"""What a run may be asked. Each kind of run adds its own options in a subclass.

A command's flags, the checks, the docstring of its method, `Run.parameters` and the report's list are all derived from
these declarations.
"""

import functools
from collections.abc import Mapping
from dataclasses import MISSING, dataclass, fields
from typing import TYPE_CHECKING, Any, Self

from umepi_db.core import choices
from umepi_db.core.choices import OccurrenceUtility, Shape
from umepi_db.core.durations import Duration
from umepi_db.core.errors import InputError
from umepi_db.core.options import (
    BEFOREHAND,
    COUNT,
    EVENT,
    EVENTS,
    PRUNES_AT_ONCE,
    SECONDS,
    Filtering,
    Form,
    Group,
    Option,
    choice,
    option,
)
from umepi_db.core.spelling import flag_of

if TYPE_CHECKING:
    from umepi_db.store.base import Session
    from umepi_db.store.datasets import Dataset

# Each required event takes one bit of a 64-bit mask.
MOST_REQUIRED_EVENTS = 60


def max_length_option(default: int | None) -> Any:
    help = "The most events that an episode may have."
    return option(Group.FILTER, COUNT, "Max length", help, default, filtering=PRUNES_AT_ONCE)


def exclude_option() -> Any:
    help = "An event that must be nowhere in an episode. You can name several."
    return option(Group.FILTER, EVENTS, "Excludes", help, (), filtering=BEFOREHAND)


def shape_option() -> Any:
    help = "With serial, each step has one event. With simultaneous, an episode has one step."
    # A shape becomes a limit on the length, or an MTD of 0.
    return option(Group.FILTER, choice(Shape), "Shape", help, "any", filtering=BEFOREHAND)


@dataclass(frozen=True, kw_only=True)
class Request:
    """The options that every kind of run has. They are checked before any data is read."""

    mtd: Duration = option(
        Group.QUESTION,
        Form(str, "D"),
        "Max duration",
        "The longest that an episode may take from its first step to its last: a number of time units, or a duration "
        "such as 90s, 15min, 2h, 30d or 1w.",
        MISSING,
        aliases=("--max-duration",),
    )
    timeout: float | None = option(
        Group.BUDGET, SECONDS, "Timeout in seconds", "Stop the run after this long, such as 90s or 15min."
    )
    memory_limit: str | None = option(
        Group.BUDGET, Form(str, "SIZE"), "Memory limit", "DuckDB's memory budget, such as 2GB. The rest spills to disk."
    )
    threads: int | None = option(
        Group.BUDGET, Form(int, "N"), "Threads", "The threads to use. Default: one for each core."
    )

    @classmethod
    @functools.cache
    def declared(cls) -> dict[str, Option]:
        """The options by their keywords, in the order in which they are listed."""
        options = {each.name: each.metadata["option"] for each in fields(cls)}
        return {name: option for group in Group for name, option in options.items() if option.group is group}

    @classmethod
    def read(cls, given: Mapping[str, Any]) -> Self:
        """`given` holds each option as the user wrote it, and may hold more."""
        values: dict[str, Any] = {}
        for name, declared in cls.declared().items():
            is_unset = given[name] is None and declared.default is None
            values[name] = None if is_unset else declared.form.read(given[name], flag_of(name))
        request = cls(**values)
        request.check_together()
        return request

    @property
    def options(self) -> dict[str, Any]:
        """As they are stored."""
        return {name: getattr(self, name) for name in self.declared()}

    @property
    def named_events(self) -> tuple[str, ...]:
        """The events that the dataset must have for the request to make sense."""
        return ()

    def settled(self, session: "Session", dataset: str | None) -> "tuple[Self, Dataset]":
        """The request with whatever it leaves to the store filled in, and the dataset that it is about."""
        from umepi_db.store.datasets import find_dataset  # the help does not pay for the import

        return self, find_dataset(session, dataset)

    def check_together(self) -> None:
        """Refuses options that contradict each other."""


@dataclass(frozen=True, kw_only=True)
class FilteredRequest(Request):
    """A search for episodes that filters can narrow."""

    max_length: int | None = max_length_option(None)
    min_support: int = option(
        Group.FILTER, COUNT, "Min support", "The fewest times that an episode must occur.", 1, filtering=PRUNES_AT_ONCE
    )
    min_sequences: int = option(
        Group.FILTER,
        COUNT,
        "Min sequences",
        "The fewest sequences (customers, cases, machines) that an episode must occur in.",
        1,
        filtering=Filtering(prunes=True),
    )
    contains: tuple[str, ...] = option(
        Group.FILTER, EVENTS, "Contains", "An event that must be somewhere in an episode. You can name several.", ()
    )
    exclude: tuple[str, ...] = exclude_option()
    starts_with: str | None = option(Group.FILTER, EVENT, "Starts with", "An event that must be in the first step.")
    ends_with: str | None = option(Group.FILTER, EVENT, "Ends with", "An event that must be in the last step.")
    shape: Shape = shape_option()
    occurrence_utility: OccurrenceUtility = option(
        Group.METHOD,
        choice(OccurrenceUtility),
        "Occurrence utility",
        "Where a middle step fits at several times, earliest counts the first of them and max the most valuable.",
        "earliest",
    )
    max_episodes: int = option(
        Group.BUDGET, COUNT, "Max episodes", "Stop the run if it finds more episodes.", choices.DEFAULT_MAX_EPISODES
    )

    @property
    def required_events(self) -> tuple[str, ...]:
        named = (*self.contains, self.starts_with, self.ends_with)
        return tuple(dict.fromkeys(name for name in named if name is not None))

    @property
    def named_events(self) -> tuple[str, ...]:
        return (*self.required_events, *self.exclude)

    def check_together(self) -> None:
        if len(self.contains) > MOST_REQUIRED_EVENTS:
            raise InputError(f"--contains takes at most {MOST_REQUIRED_EVENTS} events.")
        for name in self.required_events:
            if name in self.exclude:
                raise InputError(f"The event {name!r} is both required and left out by --exclude.")
