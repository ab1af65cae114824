"""What a run may be asked, each option declared once.

The flags of `mine` and `discover`, the checks, the run's stored row, `Run.parameters`, the report's list and the
values that statements see are all derived from `Request`. A new option also needs its keyword on `Database` and its
column in `_runs`.
"""

import functools
from collections.abc import Callable, Mapping
from dataclasses import MISSING, dataclass, field, fields, replace
from fractions import Fraction
from typing import Any

from umepi_db.core import choices
from umepi_db.core.checks import check_choice, count, event_name, event_names, flag_of, switch
from umepi_db.core.choices import Bound, OccurrenceUtility, Order, RunKind, Shape
from umepi_db.core.durations import Duration, parse_timeout
from umepi_db.core.errors import InputError
from umepi_db.core.quantities import parse_amount, parse_factor, parse_share

# Each required event takes one bit of a 64-bit mask.
MOST_REQUIRED_EVENTS = 60


@dataclass(frozen=True)
class Form:
    """How an option's value is typed on the command line, and how it is checked."""

    typed_as: Any
    metavar: str | None
    read: Callable[[Any, str], Any] = lambda value, flag: value


def _one_of(values: Any) -> Form:
    return Form(values, None, functools.partial(check_choice, choices=values))


_COUNT = Form(int, "N", count)
_EVENT = Form(str, "EVENT", event_name)
_EVENTS = Form(list[str], "EVENT", event_names)
_SECONDS = Form(str, "D", parse_timeout)
_SWITCH = Form(bool, None, switch)


@dataclass(frozen=True)
class Option:
    form: Form
    label: str | None
    """Its name in a report. None keeps it out of one."""
    help: str
    default: Any = None
    kinds: tuple[RunKind, ...] = ("mine", "discover")
    in_discover: Mapping[str, Any] = field(default_factory=dict)
    """The fields that differ there."""
    aliases: tuple[str, ...] = ()


def _option(form: Form, label: str | None, help: str, default: Any = None, **more: Any) -> Any:
    return field(default=default, metadata={"option": Option(form, label, help, default, **more)})


_mine_option = functools.partial(_option, kinds=("mine",))


@dataclass(frozen=True)
class Request:
    """Checked before any data is read."""

    kind: RunKind
    mtd: Duration = _option(
        Form(str, "D"),
        "Max duration",
        "The longest that an occurrence may take: a number of time units, or 90s, 15min, 2h, 30d, 1w.",
        MISSING,
        aliases=("--max-duration",),
    )
    min_util: Fraction | None = _mine_option(
        Form(str, "SHARE", parse_share), "Min utility", "The threshold as a share of all utility: 0.88% or 0.0088."
    )
    min_util_abs: Fraction | None = _mine_option(
        Form(str, "AMOUNT", parse_amount), "Min utility", "The threshold in the data's own units."
    )
    top_k: int | None = _option(
        Form(int, "K", count),
        "Top k",
        "The K best episodes, with or without a threshold.",
        in_discover={"default": choices.DISCOVER_TOP_K, "help": "The most episodes to pick."},
    )
    min_lift: float = _option(
        Form(str, "FACTOR", parse_factor),
        "Min lift",
        "How many times more often than by chance an episode must occur.",
        choices.DISCOVER_MIN_LIFT,
        kinds=("discover",),
    )
    min_length: int = _mine_option(_COUNT, "Min length", "The fewest events in an episode.", 1)
    max_length: int | None = _option(
        _COUNT, "Max length", "The most events in an episode.", in_discover={"default": choices.DISCOVER_MAX_LENGTH}
    )
    min_support: int = _option(_COUNT, "Min support", "The fewest minimal occurrences.", 1)
    min_sequences: int = _option(
        _COUNT, "Min sequences", "The fewest sequences (customers, cases, machines) that it occurs in.", 1
    )
    no_repeat: bool = _mine_option(_SWITCH, "No repeat", "No event twice in an episode.", False)
    closed: bool = _mine_option(_SWITCH, "Closed", "Only episodes to which no event can be added for free.", False)
    contains: tuple[str, ...] = _option(_EVENTS, "Contains", "An event that must be anywhere in it. Repeatable.", ())
    exclude: tuple[str, ...] = _option(_EVENTS, "Excludes", "An event that must be nowhere in it. Repeatable.", ())
    starts_with: str | None = _option(_EVENT, "Starts with", "An event that must be in the first step.")
    ends_with: str | None = _option(_EVENT, "Ends with", "An event that must be in the last step.")
    shape: Shape = _option(_one_of(Shape), "Shape", "serial: one event a step. simultaneous: one step.", "any")
    occurrence_utility: OccurrenceUtility = _option(
        _one_of(OccurrenceUtility),
        "Occurrence utility",
        "Where a middle step fits more than once: the first fit, or the best.",
        "earliest",
    )
    bound: Bound = _mine_option(
        _one_of(Bound), "Bound", "auto is the tuned path. The others are the paper's bounds.", "auto"
    )
    order: Order = _mine_option(_one_of(Order), "Event order", "The order in which events join a step.", "ewu-asc")
    max_episodes: int = _option(
        _COUNT, "Max episodes", "Stop, with exit 3, on finding more.", choices.DEFAULT_MAX_EPISODES
    )
    time_budget: float | None = _mine_option(
        _SECONDS,
        "Time budget in seconds",
        "With --top-k: after this long, keep the exact answer for the greatest length that was finished.",
    )
    timeout: float | None = _option(_SECONDS, "Timeout in seconds", "Stop, with exit 3, after this long: 90s, 15min.")
    memory_limit: str | None = _option(
        Form(str, "SIZE"), "Memory limit", "DuckDB's memory budget, such as 2GB. The rest spills to disk."
    )
    threads: int | None = _option(Form(int, "N"), "Threads", "Threads to use. Default: one for each core.")
    workers: int | None = _mine_option(
        Form(int, "N", functools.partial(count, most=1024)), "Workers", "Search on a local Dask cluster of N processes."
    )
    # Unlabelled, because a report gets passed around.
    scheduler: str | None = _mine_option(Form(str, "ADDRESS"), None, "Search on the Dask cluster at this address.")

    @classmethod
    def read(cls, kind: RunKind, given: Mapping[str, Any]) -> "Request":
        """`given` holds each option of this kind of run as the user wrote it, and may hold more."""
        values: dict[str, Any] = {}
        for name, option in options_of(kind).items():
            is_unset = given[name] is None and option.default is None
            values[name] = None if is_unset else option.form.read(given[name], flag_of(name))
        request = cls(kind, **values)
        request._check_together()
        return request

    @property
    def options(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in options_of(self.kind)}

    @property
    def required_events(self) -> tuple[str, ...]:
        named = (*self.contains, self.starts_with, self.ends_with)
        return tuple(dict.fromkeys(name for name in named if name is not None))

    def _check_together(self) -> None:
        if self.min_util is None and self.min_util_abs is None and self.top_k is None:
            raise InputError(
                "Say which episodes you want: --top-k 50 for the best 50, --min-util 1% for a share of all "
                "utility, or --min-util-abs for an amount."
            )
        if self.min_util is not None and self.min_util_abs is not None:
            raise InputError("--min-util and --min-util-abs are two ways to give one threshold. Use one of them.")
        if self.time_budget is not None and self.top_k is None:
            raise InputError("--time-budget needs --top-k. To stop a search for a threshold, use --timeout.")
        if self.max_length is not None and self.min_length > self.max_length:
            raise InputError(f"--min-length {self.min_length} is above --max-length {self.max_length}.")
        if len(self.contains) > MOST_REQUIRED_EVENTS:
            raise InputError(f"--contains takes at most {MOST_REQUIRED_EVENTS} events.")
        for name in self.required_events:
            if name in self.exclude:
                raise InputError(f"The event {name!r} is both required and left out by --exclude.")


@functools.cache
def options_of(kind: RunKind | None) -> dict[str, Option]:
    """A run of format 1 has no kind, and was mined."""
    declared = {each.name: each.metadata["option"] for each in fields(Request) if each.metadata}
    return {
        name: replace(option, **option.in_discover) if kind == "discover" else option
        for name, option in declared.items()
        if (kind or "mine") in option.kinds
    }
