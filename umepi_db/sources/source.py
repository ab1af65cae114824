"""What a reader is given, and what it gives back."""

import contextlib
import functools
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import duckdb

from umepi_db.core.errors import InputError
from umepi_db.core.load_options import Options
from umepi_db.core.spelling import mention
from umepi_db.runtime.failures import is_about_the_input
from umepi_db.runtime.workspace import Workspace
from umepi_db.sources.caller import Caller
from umepi_db.sources.columns import Choice, Column, Table, Wanted, find, is_kept
from umepi_db.sources.guessing.forgotten import about_sequence
from umepi_db.sources.guessing.times import with_date
from umepi_db.sources.roles import EventColumns
from umepi_db.sources.sample import DrawSample, Rows, Sample

OWN_SEQUENCE = "file name"
"""With --sequence-per-file, this stands in place of the sequence's column."""
PRICE_LIST = -1
"""The source_id of the table of unit utilities."""


@dataclass(frozen=True)
class Source:
    """All that is known of one source before it is read."""

    work: Workspace
    options: Options
    wanted: Wanted
    source_id: int
    label: str
    zone: str | None = None
    """That of --timezone, else that of the dataset which it is added to."""
    lines_before: int = 0
    """For SPMF files, whose time is their line number: the lines of the files before this one."""
    partition: Mapping[str, str] = field(default_factory=dict)
    """The key=value parts of its path, which are columns too."""
    own_sequence: str | None = None
    """With --sequence-per-file: the key of the one sequence that it is."""
    key_prefix: str = ""
    """For formats that hold whole sequences: what keeps their keys apart from those of other files and loads."""
    has_siblings: bool = False
    """Whether the load has other sources of events too."""

    @property
    def is_price_list(self) -> bool:
        return self.source_id == PRICE_LIST

    @property
    def holds_events(self) -> bool:
        return self.wanted.holds_events

    @property
    def caller(self) -> Caller:
        return self.wanted.caller

    def not_a_database(self) -> InputError:
        return InputError(f"{self.label} is not a database, so {self.caller.mention('table')} does not apply to it.")

    def check_database_is_welcome(self) -> None:
        """It is not if the caller has no option to choose a table with."""
        if not self.caller.has("table"):
            fix = f" Or join the prices in {mention('query')}." if self.is_price_list else ""
            raise InputError(f"{self.label} is a database, but {self.caller.name} takes a file of one table.{fix}")

    def scratch(self, name: str) -> Path:
        """A file that lasts until this source has been read."""
        return self.work.folder / f"source.{name}"

    def narrowed(self, part: str) -> "Source":
        """The same source, with the table or sheet that is read in its label."""
        return replace(self, label=f"{self.label}, {part}")

    def with_defaults(self, **columns: str | None) -> "Source":
        """The same source, in which these columns play the roles that the user has not named."""
        if not isinstance(self.wanted, EventColumns):
            return self
        options = self.wanted.options
        named = {role: getattr(options, role) or name for role, name in columns.items() if role in self.wanted.roles()}
        return replace(self, wanted=replace(self.wanted, options=options.adding(named)))

    def fit(self, header: Sequence[str]) -> int:
        """How much a row looks like the header: 2 if it is one, 1 if it names some role."""
        own = self.wanted.fit(self._names(header)[: len(header)])
        return self.wanted.fit(self._names(header)) if own and self.partition else own

    def choose(
        self,
        header: Sequence[str],
        draw: DrawSample = Sample,
        *,
        first_rows: Rows | None = None,
        can_read_twice: bool = True,
    ) -> list[Column]:
        """The columns that its reader must fetch.

        `first_rows` are those under the header of a CSV file or a sheet. Without `can_read_twice`, a sample would use
        up a stream or run the user's query again, so `draw` is called only for a load that has already failed.
        """
        names = self._names(header)
        values = [self.partition[key] for key in names[len(header) :]]

        def with_folder_values(rows: Rows) -> Rows:
            """Each row, cut or padded to the header's width, and then the values that the folders' names give."""
            return [[*[*row, *[""] * len(header)][: len(header)], *values] for row in rows] if values else rows

        def sample() -> Sample:
            drawn = draw()
            return replace(
                drawn, rows=with_folder_values(drawn.rows), extent="start" if self.has_siblings else drawn.extent
            )

        roles = self.wanted.choose(Table(self.label, names, header, first_rows is not None, sample))
        kinds = self.wanted.kinds
        parts = [Column(role, kinds[role], at, names[at].strip()) for role, places in roles.items() for at in places]
        constants = {part: values[part.at - len(header)] for part in parts if part.at >= len(header)}
        roles = {role: places for role, places in roles.items() if not is_kept(role)}
        if all(part in constants for part in parts if part.role in roles):
            raise InputError(f"No column of {self.label} itself plays a role, only the names of its folders.")
        time = [part.at for part in parts if part.kind == "time"]
        dated = (
            functools.partial(with_date, names, with_folder_values(first_rows or ()), time[0])
            if len(time) == 1
            else None
        )
        may_lack_key = (
            isinstance(self.wanted, EventColumns)
            and self.source_id == 0
            and not ("sequence" in roles or self.own_sequence)
            and len(names) > sum(map(len, roles.values()))
        )
        warning = about_sequence(names, sample() if can_read_twice else Sample(), roles) if may_lack_key else None
        choice = Choice(parts, constants, dated, warning)
        return [replace(part, choice=choice) for part in parts if part not in constants]

    def _names(self, header: Sequence[str]) -> list[str]:
        """A column with no name goes by its number. A column of the file hides a folder's key of the same name."""
        names = [name if name.strip() or str(at) in header else str(at) for at, name in enumerate(header, 1)]
        return [*names, *(key for key in self.partition if not find(key, names))]


@dataclass(frozen=True)
class TimeOrigin:
    """What a source says of its times, beyond their text."""

    column: str | None = None
    """The name of their column. If several roles are times, the first speaks for all."""
    zone: str | None = None
    """The zone that a typed column carries."""
    session_zone: str | None = None
    """The zone in which a database shows these instants to the user."""
    is_utc: bool = False
    """They are instants in UTC, though they have no offset."""
    counts_from_1904: bool = False
    is_joined: bool = False
    with_date: Callable[[], str | None] | None = None
    """If another column seems to hold the date, this gives the value of --time that joins it."""


@dataclass(frozen=True)
class SourceSummary:
    """What reading one source showed. Its rows are in the wanted table."""

    source_id: int
    label: str
    columns: Mapping[str, str] = field(default_factory=dict)
    """The name of each role's column."""
    kept: tuple[str, ...] = ()
    """The names of the columns of --keep."""
    text_roles: frozenset[str] = frozenset()
    """The roles whose columns the source itself declares to be text."""
    rows: int = 0
    row_shift: int = 0
    row_noun: str = "row"
    delimiter: str | None = None
    fingerprint: str | None = None
    has_columns: bool = True
    sequence_column: str | None = None
    """None if the keys come from no column, but from the file's name, a line's number or an XES trace."""
    about_sequence: str | None = None
    """If no column is the sequence, a warning that says what looks as if it should be."""
    timed_lines: int = 0
    """Where time is the line number: how many lines there are."""
    time_origin: TimeOrigin = TimeOrigin()
    partition: Mapping[str, str] = field(default_factory=dict)
    """The key=value parts of its path that play a role."""
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()

    def timed(self, **facts: Any) -> "SourceSummary":
        """With more that is known of its times, by the fields of `TimeOrigin`."""
        return replace(self, time_origin=replace(self.time_origin, **facts))

    @property
    def is_price_list(self) -> bool:
        return self.source_id == PRICE_LIST

    @property
    def has_new_keys(self) -> bool:
        """Whether its sequences are made up for this load, as those of XES traces are."""
        return self.columns.get("sequence") not in (None, self.sequence_column, OWN_SEQUENCE)

    def place(self, row: int) -> str:
        return f"{self.label}, {self.row_noun} {row}"


@dataclass(frozen=True)
class Remarks:
    """What the steps after reading have to tell the user, in order."""

    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


class OpenQuestionError(InputError):
    """The data can be read in several ways, and an option must say which.

    A suggested command gives that `option` the `likely` value, and shows the `doubt` beside it.
    """

    def __init__(self, message: str, option: str, likely: object, doubt: str) -> None:
        super().__init__(message)
        self.option, self.likely, self.doubt = option, likely, doubt


@contextlib.contextmanager
def blaming(subject: str) -> Iterator[None]:
    """Report DuckDB's complaints about the data as the user's input error."""
    try:
        yield
    except duckdb.Error as error:
        if not is_about_the_input(error):
            raise
        cause = " ".join(str(error).split("\n\n")[0].split())[:400]
        raise InputError(f"Cannot read {subject}: {cause}") from error
