"""How a caller asks for columns. It names a role for each and declares its kind, and any reader can then fetch them."""

import itertools
import re
import unicodedata
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal

from umepi_db.core.errors import InputError, did_you_mean
from umepi_db.core.wording import listed
from umepi_db.sources.caller import Caller
from umepi_db.sources.sample import DrawSample

_MOST_LISTED = 40

Kind = Literal["name", "key", "time", "number"]
"""What a column holds. A key is a name that may also be a record, such as (store, customer)."""

Roles = dict[str, tuple[int, ...]]
"""The position of each role's column. A time or a name may be joined from several."""


@dataclass(frozen=True)
class Column:
    """A column of a source that plays a role."""

    role: str
    kind: Kind
    at: int
    name: str
    choice: "Choice | None" = field(default=None, compare=False)

    @property
    def is_name(self) -> bool:
        """Whether its values are names, in which a number is only its digits."""
        return self.kind in ("name", "key")

    @property
    def alias(self) -> str:
        """A name for it on its way to its cell, which no other chosen column has."""
        return f"{self.role}_{self.at}"


@dataclass(frozen=True)
class Choice:
    """All the columns that were chosen together, also those that no reader fetches."""

    columns: Sequence[Column]
    constants: Mapping[Column, str]
    """Those that come from a folder's name."""
    with_date: Callable[[], str | None] | None
    """Becomes the field of this name in `TimeOrigin`."""
    about_sequence: str | None = None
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


class Wanted(ABC):
    """The columns that a caller asks for."""

    caller: Caller
    table: str
    """The table of the workspace that takes the rows. It has a column of text, a cell, for each role."""
    kinds: Mapping[str, Kind]
    """Every role that a column may play."""
    holds_events = False
    takes_nested = False
    """Whether a cell may hold a list or a record, as JSON."""

    @abstractmethod
    def fit(self, columns: Sequence[str]) -> int:
        """How much these names look like the header: 2 if they are one, 1 if they name some role."""

    @abstractmethod
    def choose(self, table: Table) -> Roles:
        """Raises if a column that it needs is missing."""

    def given_names(self) -> list[str]:
        """What the user called the columns. In a file with no header, these are their numbers."""
        return []

    def cell_of(self, role: str) -> str:
        """Roles that exclude each other may share a cell."""
        return role

    @property
    def cells(self) -> list[str]:
        return list(dict.fromkeys(map(self.cell_of, self.kinds)))


def kept_roles(names: Sequence[str]) -> dict[str, str]:
    """A role for each column of --keep, with the name that was asked for."""
    return {f"kept_{number}": name for number, name in enumerate(names, 1)}


def is_kept(role: str) -> bool:
    return role.startswith("kept_")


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


def only(label: str, name: str, found: list[int]) -> int:
    if len(found) > 1:
        places = " and ".join(str(at + 1) for at in found[:5])
        raise InputError(f"{label} has more than one column called {name!r} (columns {places}). Rename all but one.")
    return found[0]


class MissingColumnError(InputError):
    """A source lacks a column that was asked for."""


def missing_column(label: str, name: str, columns: Sequence[str], fix: str) -> InputError:
    near = did_you_mean(name, columns) or "".join(
        [f" Did you mean {column!r}?" for column in columns if _folded(name) in _folded(column[:60])][:1]
    )
    return MissingColumnError(f"{label} has no column {name!r}.{near} {its_columns(columns)} {fix}".rstrip())


def its_columns(columns: Sequence[str]) -> str:
    names = [column[:60] for column in columns]
    return f"Its columns are {listed(names, _MOST_LISTED)}." if names else "It has no columns at all."
