"""How an option is declared: what it takes, what it is called and what it does."""

import functools
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, fields
from enum import Enum
from typing import Any, TypeVar

from umepi_db.core.checks import check_choice, count, event_name, event_names, switch
from umepi_db.core.durations import parse_timeout
from umepi_db.core.spelling import for_python

_Method = TypeVar("_Method", bound=Callable[..., object])


@dataclass(frozen=True)
class Form:
    """How an option's value is typed on the command line, and how it is checked."""

    typed_as: Any
    metavar: str | None
    read: Callable[[Any, str], Any] = lambda value, keyword: value


def choice(values: Any) -> Form:
    return Form(values, None, functools.partial(check_choice, choices=values))


COUNT = Form(int, "N", count)
EVENT = Form(str, "EVENT", event_name)
EVENTS = Form(list[str], "EVENT", event_names)
SECONDS = Form(str, "D", parse_timeout)
SWITCH = Form(bool, None, switch)


class Group(Enum):
    """Options are listed group by group, in this order."""

    QUESTION = "What to look for"
    STEPS = "What may lie between two steps"
    DATA = "Which data"
    COLUMNS = "Which column is which"
    TIMES = "How times are read"
    FILE = "How the file is written"
    ROWS = "Unusual rows"
    STORING = "Where the events are stored"
    CASES = "What to compare"
    FILTER = "Filters"
    METHOD = "How to count and search"
    BUDGET = "Limits on time, memory and size"
    OUTPUT = "Output"
    TARGET = "Writing to another database"
    GENERAL = "General"


@dataclass(frozen=True)
class Filtering:
    """Which shortcuts of the exact search a filter allows. The defaults allow none, so they are safe for any filter."""

    acts_beforehand: bool = False
    """It changes the data or another limit before the search, which then need not know of it."""
    prunes: bool = False
    """Whatever fails it cannot pass by growing, and a single event can be judged by counting its instances."""


BEFOREHAND = Filtering(acts_beforehand=True)
PRUNES = Filtering(prunes=True)


@dataclass(frozen=True)
class Option:
    group: Group
    form: Form
    label: str | None
    """Its name in a report. None keeps it out of one."""
    help: str
    """Its one description, for `--help`, the reference and the docstring of its method."""
    default: Any = None
    aliases: tuple[str, ...] = ()
    is_argument: bool = False
    """On the command line it comes without a flag."""
    filtering: Filtering = Filtering()
    """Only for the group of filters."""


def option(group: Group, form: Form, label: str | None, help: str, default: Any = None, **more: Any) -> Any:
    """A field of a dataclass of options."""
    return field(default=default, metadata={"option": Option(group, form, label, help, default, **more)})


def options_of(holder: Any) -> dict[str, Option]:
    """The options of such a dataclass by their keywords, in the order in which they are listed."""
    options = {each.name: each.metadata["option"] for each in fields(holder)}
    return {name: option for group in Group for name, option in options.items() if option.group is group}


MEMORY_LIMIT_HELP = "Let DuckDB use this much memory, such as 2GB. What does not fit spills to disk."
THREADS_HELP = "Use this many threads. The default is one for each core."


def describing(options: Mapping[str, Option], **others: str) -> Callable[[_Method], _Method]:
    """Puts the descriptions of options, which `--help` shows too, in place of `{options}` in a method's docstring."""
    described = {name: option.help for name, option in options.items()} | others
    lines = "\n            ".join(f"{name}: {for_python(text)}" for name, text in described.items())

    def describe(method: _Method) -> _Method:
        method.__doc__ = method.__doc__ and method.__doc__.replace("{options}", lines)
        return method

    return describe
