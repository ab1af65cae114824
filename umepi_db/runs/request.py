"""What a run may be asked. Each kind of run adds its own options in a subclass.

A command's flags, the checks, the docstring of its method, `Run.parameters` and the report's list are all derived from
these declarations.
"""

from dataclasses import MISSING, dataclass
from typing import TYPE_CHECKING, Any

from umepi_db.core import choices
from umepi_db.core.checks import text
from umepi_db.core.choices import OccurrenceUtility, Shape
from umepi_db.core.durations import Duration
from umepi_db.core.errors import InputError
from umepi_db.core.occurrence_rule import STEP_RULES, OccurrenceRule
from umepi_db.core.options import (
    BEFOREHAND,
    COUNT,
    EVENT,
    EVENTS,
    PRUNES,
    SWITCH,
    Form,
    Group,
    choice,
    option,
)
from umepi_db.core.spelling import mention, settings
from umepi_db.runs.limits import ClusterLimits

if TYPE_CHECKING:
    from umepi_db.runs.stored import StoredRun
    from umepi_db.store.base import Session
    from umepi_db.store.datasets import Dataset

# Each required event takes one bit of a 64-bit mask.
MOST_REQUIRED_EVENTS = 60
_SEVERAL = "To name several, repeat the flag, or in Python give a list."
OCCURRENCE_UTILITY_HELP = (
    "Where a middle step fits at several times, earliest counts the first of them and max the most valuable."
)


def max_length_option(default: int | None) -> Any:
    help = "Allow at most this many events in an episode."
    return option(Group.FILTER, COUNT, "Max length", help, default, filtering=PRUNES)


def exclude_option() -> Any:
    help = f"Leave this event out of every episode. {_SEVERAL}"
    return option(Group.FILTER, EVENTS, "Excludes", help, (), filtering=BEFOREHAND)


def min_support_option(help: str) -> Any:
    return option(Group.FILTER, COUNT, "Min support", help, 1, filtering=PRUNES)


def min_sequences_option(more_help: str = "") -> Any:
    help = f"Keep only episodes that occur in at least this many sequences, such as customers or machines.{more_help}"
    return option(Group.FILTER, COUNT, "Min sequences", help, 1, filtering=PRUNES)


def mtd_option(if_left_out: str, default: Any) -> Any:
    help = (
        "An episode may take this long from its first step to its last. Give a duration such as 90s, 15min, 2h, 30d or "
        f"1w, or a number of the dataset's time units. {if_left_out}"
    )
    return option(Group.QUESTION, Form(str, "D"), "Max duration", help, default, aliases=("--max-duration",))


def occurrence_utility_option(default: OccurrenceUtility | None, more_help: str = "") -> Any:
    help = OCCURRENCE_UTILITY_HELP + more_help
    return option(Group.METHOD, choice(OccurrenceUtility), "Occurrence utility", help, default)


def shape_option() -> Any:
    help = "With serial, each step has one event. With simultaneous, an episode has one step."
    # A shape becomes a limit on the length, or an MTD of 0.
    return option(Group.FILTER, choice(Shape), "Shape", help, "any", filtering=BEFOREHAND)


@dataclass(frozen=True, kw_only=True)
class Request(ClusterLimits):
    """The options that every kind of run has."""

    mtd: Duration = mtd_option("It is required. On the command line, leave it out to get a suggestion.", MISSING)
    where: str | None = option(
        Group.DATA,
        Form(str, "SQL", text),
        "Where",
        'Look only at the lines that meet this SQL condition, such as "store = 7". It can use the columns of the '
        "table lines, window functions, and your own tables.",
    )
    by: str | None = option(
        Group.DATA,
        Form(str, "COLUMN", text),
        "By",
        "Take this column as the event, such as the category in place of the product. It must have been loaded with "
        f"{mention('keep')}.",
    )
    min_gap: Duration | None = option(
        Group.STEPS, Form(str, "D"), "Min gap", "Each step must come at least this long after the one before."
    )
    max_gap: Duration | None = option(
        Group.STEPS, Form(str, "D"), "Max gap", "Each step must come at most this long after the one before."
    )
    adjacent: bool = option(
        Group.STEPS, SWITCH, "Adjacent", "Each step must be at the very next time point of its sequence.", False
    )
    without: tuple[str, ...] = option(
        Group.STEPS, EVENTS, "Without", f"This event must not happen between one step and the next. {_SEVERAL}", ()
    )

    @property
    def options(self) -> dict[str, Any]:
        """As they are stored."""
        return {name: getattr(self, name) for name in self.declared()}

    @property
    def named_events(self) -> tuple[str, ...]:
        """The events that the dataset must have for the request to make sense."""
        return self.without

    def check_fits(self, rule: OccurrenceRule, data: "Dataset") -> None:
        """Refuses rules for steps under which there could be no second step."""
        if rule.limits_steps and self.options.get("shape") == "simultaneous":
            raise InputError(
                f"{settings(shape='simultaneous')} allows one step only, so there is nothing for "
                f"{self._step_rule} to limit."
            )
        if rule.limits_steps and 0 in (rule.mtd, rule.max_gap) and not data.ordering:
            raise InputError(
                f"With {settings(**{'max_gap' if rule.mtd else 'mtd': 0})} no step can follow another, because events "
                f"at the same time have no order in {data.dataset!r}. To give them one, load the data with "
                f"{mention('order_by')} or {settings(row_order=True)}."
            )

    @property
    def _step_rule(self) -> str:
        """The first that was given."""
        given = (name for name in STEP_RULES if getattr(self, name) or (name == "max_gap" and self.max_gap == 0))
        return mention(next(given))

    def basis(self, session: "Session", dataset: str | None) -> "tuple[Dataset, StoredRun | None]":
        """The dataset that the request is about, and the stored run that it builds on, if there is one."""
        from umepi_db.store.datasets import find_dataset  # the help does not pay for the import

        return find_dataset(session, dataset), None


@dataclass(frozen=True, kw_only=True)
class FilteredRequest(Request):
    """A search for episodes that filters can narrow."""

    max_length: int | None = max_length_option(None)
    min_support: int = min_support_option("Keep only episodes that occur at least this many times.")
    min_sequences: int = min_sequences_option()
    contains: tuple[str, ...] = option(
        Group.FILTER, EVENTS, "Contains", f"Keep only episodes that hold this event. {_SEVERAL}", ()
    )
    exclude: tuple[str, ...] = exclude_option()
    starts_with: str | None = option(
        Group.FILTER, EVENT, "Starts with", "Keep only episodes with this event in their first step."
    )
    ends_with: str | None = option(
        Group.FILTER, EVENT, "Ends with", "Keep only episodes with this event in their last step."
    )
    shape: Shape = shape_option()
    occurrence_utility: OccurrenceUtility = occurrence_utility_option("earliest")
    max_episodes: int = option(
        Group.BUDGET,
        COUNT,
        "Max episodes",
        "Stop the run if it finds more episodes than this.",
        choices.DEFAULT_MAX_EPISODES,
    )

    @property
    def required_events(self) -> tuple[str, ...]:
        named = (*self.contains, self.starts_with, self.ends_with)
        return tuple(dict.fromkeys(name for name in named if name is not None))

    @property
    def named_events(self) -> tuple[str, ...]:
        return (*self.required_events, *self.exclude, *self.without)

    def check_together(self) -> None:
        if len(self.contains) > MOST_REQUIRED_EVENTS:
            raise InputError(f"{mention('contains')} takes at most {MOST_REQUIRED_EVENTS} events.")
        for name in self.required_events:
            if name in self.exclude:
                raise InputError(f"The event {name!r} is both required and left out by {mention('exclude')}.")
