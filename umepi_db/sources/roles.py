"""Decides which column plays which role."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass

from umepi_db.core.checks import flag_of
from umepi_db.core.errors import InputError, did_you_mean
from umepi_db.core.load_options import Options

ROLES = ("sequence", "time", "event", "quantity", "unit_utility", "utility")
NAME_ROLES = ("sequence", "event")
_PRICE_NAMES = ("unit_utility", "utility", "unit_profit", "profit", "unit_price", "price")
_MOST_LISTED = 40

Roles = dict[str, int]
"""The position of each role's column."""


@dataclass(frozen=True)
class Column:
    """A column of a source that plays a role."""

    role: str
    at: int
    name: str

    @property
    def is_name(self) -> bool:
        """Whether its values are names, in which a number is only its digits."""
        return self.role in NAME_ROLES

    @property
    def alias(self) -> str:
        """A name for it on its way to `cells`, which no other chosen column has."""
        return f"{self.role}_{self.at}"


def _folded(name: str) -> str:
    return re.sub(r"[\s_\-\ufeff\u200b]+", "", unicodedata.normalize("NFKC", name)).casefold()


def _find(name: str, columns: Sequence[str]) -> list[int]:
    """The columns spelled exactly so; else those that differ only in case, spaces, hyphens and underscores."""
    exact = [at for at, column in enumerate(columns) if column.strip() == name.strip()]
    return exact or [at for at, column in enumerate(columns) if _folded(column) == _folded(name)]


def _only(label: str, name: str, found: list[int]) -> int:
    if len(found) > 1:
        places = " and ".join(str(at + 1) for at in found[:5])
        raise InputError(f"{label} has more than one column called {name!r} (columns {places}). Rename all but one.")
    return found[0]


def _missing(label: str, name: str, columns: Sequence[str], fix: str) -> InputError:
    listed = ", ".join(repr(column[:60]) for column in columns[:_MOST_LISTED])
    more = f" and {len(columns) - _MOST_LISTED:,} more" if len(columns) > _MOST_LISTED else ""
    near = did_you_mean(name, columns) or "".join(
        [f" Did you mean {column!r}?" for column in columns if _folded(name) in _folded(column[:60])][:1]
    )
    return InputError(f"{label} has no column {name!r}.{near} Its columns are {listed}{more}. {fix}")


@dataclass(frozen=True)
class EventColumns:
    """What is wanted of a table of events."""

    options: Options
    has_price_list: bool

    def fit(self, columns: Sequence[str]) -> int:
        """How much a row looks like the header: 2 if it is one, 1 if it names some role."""
        found = {role for role in ROLES if _find(getattr(self.options, role) or role, columns)}
        return 2 if found >= {"time", "event"} else int(bool(found))

    def choose(self, label: str, columns: Sequence[str]) -> Roles:
        wanted = list(ROLES)
        if self.has_price_list or self.options.utility:
            wanted.remove("unit_utility")
        if self.has_price_list or self.options.unit_utility:
            wanted.remove("utility")
        roles: Roles = {}
        for role in wanted:
            if name := getattr(self.options, role):
                if not (found := _find(name, columns)):
                    raise _missing(label, name, columns, f"Check {flag_of(role)}.")
                roles[role] = _only(label, name, found)
        flagged = set(roles.values())
        for role in wanted:
            if role not in roles and (found := [at for at in _find(role, columns) if at not in flagged]):
                roles[role] = _only(label, role, found)
        for role in ("time", "event"):
            if role not in roles:
                raise _missing(label, role, columns, f"Name the {role} column with {flag_of(role)}.")
        if "utility" in roles:
            roles.pop("unit_utility", None)
        return {role: roles[role] for role in ROLES if role in roles}


@dataclass(frozen=True)
class PriceColumns:
    """What is wanted of the table of unit utilities."""

    event: str | None
    unit_utility: str | None

    def _candidates(self, columns: Sequence[str]) -> tuple[list[int], list[int]]:
        events = _find(self.event or "event", columns) or _find("event", columns)
        names = [self.unit_utility] if self.unit_utility else _PRICE_NAMES
        return events, next(filter(None, (_find(name, columns) for name in names)), [])

    def fit(self, columns: Sequence[str]) -> int:
        return sum(map(bool, self._candidates(columns)))

    def choose(self, label: str, columns: Sequence[str]) -> Roles:
        events, prices = self._candidates(columns)
        if self.unit_utility and not prices:
            raise _missing(label, self.unit_utility, columns, "Check --unit-utility.")
        if len(columns) == 2:  # two columns need no particular names
            events = events or [1 - prices[0] if prices else 0]
            prices = prices or [1 - events[0]]
        if not events:
            raise _missing(label, self.event or "event", columns, "Name its events as in the data, or `event`.")
        if not prices:
            raise _missing(label, "unit_utility", columns, "Name the column of unit utilities with --unit-utility.")
        return {"event": _only(label, "event", events), "unit_utility": _only(label, "unit_utility", prices)}
