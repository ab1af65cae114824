"""Decides which column plays which role."""

import itertools
import re
import unicodedata
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

from umepi_db.core.errors import InputError, did_you_mean
from umepi_db.core.load_options import Options
from umepi_db.core.spelling import mention, settings
from umepi_db.core.wording import listed
from umepi_db.sources import ocel
from umepi_db.sources.sample import DrawSample

ROLES = ("sequence", "time", "event", "quantity", "unit_utility", "utility")
"""Each takes the column of its own name if no flag names one. A label does not: `label` often holds a class."""
ROLES_AND_LABEL = (*ROLES, "label")
NAME_ROLES = ("sequence", "event")
_PRICE_NAMES = ("unit_utility", "utility", "unit_profit", "profit", "unit_price", "price")
_MOST_LISTED = 40

Roles = dict[str, tuple[int, ...]]
"""The position of each role's column. The time and the event may be joined from several."""


@dataclass(frozen=True)
class Column:
    """A column of a source that plays a role."""

    role: str
    at: int
    name: str
    choice: "Choice | None" = field(default=None, compare=False)

    @property
    def is_name(self) -> bool:
        """Whether its values are names, in which a number is only its digits."""
        return self.role in (*NAME_ROLES, "label")

    @property
    def alias(self) -> str:
        """A name for it on its way to `cells`, which no other chosen column has."""
        return f"{self.role}_{self.at}"


@dataclass(frozen=True)
class Choice:
    """All the columns that were chosen together, also those that no reader fetches."""

    columns: Sequence[Column]
    constants: Mapping[Column, str]
    """Those that come from a folder's name."""
    with_date: Callable[[], str | None] | None
    """Becomes the field of this name in `TimeOrigin`."""
    likely_sequence: str | None = None
    """Becomes the field of this name in `SourceSummary`."""


@dataclass(frozen=True)
class Table:
    """The columns that a source has on offer."""

    label: str
    names: Sequence[str]
    """A name for every column: also for those that the header leaves blank, and for the keys in the file's path."""
    header: Sequence[str]
    """The names as the source writes them."""
    is_grid: bool
    """Whether the header is just a row of a CSV file or a sheet, and so may be no header at all."""
    draw_sample: DrawSample


def _folded(name: str) -> str:
    return re.sub(r"[\s_\-\ufeff\u200b]+", "", unicodedata.normalize("NFKC", name)).casefold()


def find(name: str, columns: Sequence[str]) -> list[int]:
    """The columns spelled exactly so; else those that differ only in case, spaces, hyphens and underscores."""
    exact = [at for at, column in enumerate(columns) if column.strip() == name.strip()]
    return exact or [at for at, column in enumerate(columns) if _folded(column) == _folded(name)]


def numbered_repeats(names: Sequence[str]) -> list[str]:
    """A join repeats its keys' names. The first keeps its name, and the next is `sku_1`, as in DuckDB."""
    unique: list[str] = []
    for name in names:
        spellings = (f"{name}_{number}" if number else name for number in itertools.count())
        unique.append(next(each for each in spellings if each not in unique and (each == name or each not in names)))
    return unique


def _only(label: str, name: str, found: list[int]) -> int:
    if len(found) > 1:
        places = " and ".join(str(at + 1) for at in found[:5])
        raise InputError(f"{label} has more than one column called {name!r} (columns {places}). Rename all but one.")
    return found[0]


def missing_column(label: str, name: str, columns: Sequence[str], fix: str) -> InputError:
    near = did_you_mean(name, columns) or "".join(
        [f" Did you mean {column!r}?" for column in columns if _folded(name) in _folded(column[:60])][:1]
    )
    names = [column[:60] for column in columns]
    contents = f"Its columns are {listed(names, _MOST_LISTED)}." if names else "It has no columns at all."
    return InputError(f"{label} has no column {name!r}.{near} {contents} {fix}".rstrip())


@dataclass(frozen=True)
class EventColumns:
    """What is wanted of a table of events."""

    options: Options
    has_price_list: bool

    def fit(self, columns: Sequence[str]) -> int:
        found = {role for role in ROLES if all(find(name, columns) for name in self._names(role, columns))}
        return 2 if found >= {"time", "event"} else int(bool(found))

    def choose(self, table: Table) -> Roles:
        label, columns = table.label, table.names
        wanted = self.roles()
        roles: Roles = {}
        for role in wanted:
            for name in self._names(role, columns) if getattr(self.options, role) else ():
                if not (found := find(name, columns)):
                    is_number = name.strip().isdigit() and not self.options.no_header
                    hint = (
                        f" To name columns by number in a file with no header, add {settings(no_header=True)}."
                        if is_number
                        else ""
                    )
                    raise missing_column(label, name, columns, f"Check {mention(role)}.{hint}")
                roles[role] = (*roles.get(role, ()), _only(label, name, found))
        flagged = {at for places in roles.values() for at in places}
        for role in wanted:
            if (
                role in ROLES
                and role not in roles
                and (found := [at for at in find(role, columns) if at not in flagged])
            ):
                roles[role] = (_only(label, role, found),)
        if "sequence" in wanted and "sequence" not in roles:
            ocel.check_columns(label, columns)
        if not roles.keys() >= {"time", "event"}:
            raise UnnamedRolesError(self, table, roles)
        if "utility" in roles:
            roles.pop("unit_utility", None)
        return {role: roles[role] for role in ROLES_AND_LABEL if role in roles}

    def roles(self) -> list[str]:
        wanted = list(ROLES_AND_LABEL)
        if self.has_price_list or self.options.utility:
            wanted.remove("unit_utility")
        if self.has_price_list or self.options.unit_utility:
            wanted.remove("utility")
        if self.options.sequence_per_file:
            wanted.remove("sequence")
        return wanted

    def _names(self, role: str, columns: Sequence[str]) -> list[str]:
        name = getattr(self.options, role) or role
        is_list = role in ("time", "event") and "," in name and not find(name, columns)
        return list(dict.fromkeys(part.strip() for part in name.split(","))) if is_list else [name]


class UnnamedRolesError(InputError):
    """No column is the time, or none is the event. It carries all that a suggestion needs."""

    def __init__(self, wanted: EventColumns, table: Table, roles: Roles) -> None:
        super().__init__(
            f"{table.label} has no column for the time or the event. Name them with {mention('time')} and "
            f"{mention('event')}."
        )
        self.wanted, self.roles, self.sample = wanted, roles, table.draw_sample()
        self.label, self.names, self.header, self.is_grid = table.label, table.names, table.header, table.is_grid


@dataclass(frozen=True)
class PriceColumns:
    """What is wanted of the table of unit utilities."""

    event: str | None
    unit_utility: str | None

    def _candidates(self, columns: Sequence[str]) -> tuple[list[int], list[int]]:
        events = find(self.event or "event", columns) or find("event", columns)
        names = [self.unit_utility] if self.unit_utility else _PRICE_NAMES
        return events, next(filter(None, (find(name, columns) for name in names)), [])

    def fit(self, columns: Sequence[str]) -> int:
        return sum(map(bool, self._candidates(columns)))

    def choose(self, table: Table) -> Roles:
        label, columns = table.label, table.names
        events, prices = self._candidates(columns)
        if self.unit_utility and not prices:
            raise missing_column(label, self.unit_utility, columns, f"Check {mention('unit_utility')}.")
        if len(columns) == 2:  # two columns need no particular names
            events = events or [1 - prices[0] if prices else 0]
            prices = prices or [1 - events[0]]
        if not events:
            raise missing_column(label, self.event or "event", columns, "Name its events as in the data, or `event`.")
        if not prices:
            raise missing_column(
                label, "unit_utility", columns, f"Name the column of unit utilities with {mention('unit_utility')}."
            )
        return {"event": (_only(label, "event", events),), "unit_utility": (_only(label, "unit_utility", prices),)}


@dataclass(frozen=True)
class GroupColumns:
    """What is wanted of a table of groups. Its columns are read as the roles of events: see sources/groups.py."""

    named: Mapping[str, str | None]
    """What the user gave for `key`, `group`, `since` and `until`."""
    dataset_key: str | None
    """The name of the dataset's own sequence column."""
    needs_key: bool

    def _candidates(self, columns: Sequence[str]) -> dict[str, list[int]]:
        usual = {"key": ("sequence", self.dataset_key), "group": ("group", "group_name")}
        found = {}
        for part, given in self.named.items():
            names = [given] if given else filter(None, usual.get(part, (part,)))
            found[part] = next(filter(None, (find(name, columns) for name in names)), [])
        return found

    def fit(self, columns: Sequence[str]) -> int:
        return min(2, sum(map(bool, self._candidates(columns).values())))

    def choose(self, table: Table) -> Roles:
        label, columns, found = table.label, table.names, self._candidates(table.names)
        for part, given in self.named.items():
            if given and not found[part]:
                raise missing_column(label, given, columns, f"Check {mention(part + '_column')}.")
        for part in ("key", "group") if self.needs_key else ("group",):
            spare = [at for at in range(len(columns)) if not any(at in places for places in found.values())]
            if not found[part] and len(spare) != 1:  # the one column that is left needs no particular name
                usual = self.dataset_key or "sequence" if part == "key" else "group"
                raise missing_column(
                    label, usual, columns, f"Name the column of the {part}s with {mention(part + '_column')}."
                )
            found[part] = found[part] or spare
        read_as = {"key": "sequence", "group": "event", "since": "time", "until": "label"}
        return {read_as[part]: (_only(label, columns[at[0]], at),) for part, at in found.items() if at}
