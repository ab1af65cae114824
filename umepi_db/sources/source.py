"""What a reader is given, and what it gives back."""

import contextlib
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

import duckdb

from umepi_db.core.errors import InputError
from umepi_db.core.load_options import Options
from umepi_db.runtime.failures import is_about_the_input
from umepi_db.runtime.workspace import Workspace
from umepi_db.sources.roles import Column, EventColumns, PriceColumns

PRICE_LIST = -1
"""The source_id of the table of unit utilities."""


@dataclass(frozen=True)
class Source:
    """All that is known of one source before it is read."""

    work: Workspace
    options: Options
    wanted: EventColumns | PriceColumns
    source_id: int
    label: str
    lines_before: int = 0
    """For SPMF files, whose time is their line number: the lines of the files before this one."""

    @property
    def is_price_list(self) -> bool:
        return self.source_id == PRICE_LIST

    def scratch(self, name: str) -> Path:
        """A file that lasts until this source has been read."""
        return self.work.folder / f"source.{name}"

    def narrowed(self, part: str) -> "Source":
        """The same source, with the table or sheet that is read in its label."""
        return replace(self, label=f"{self.label}, {part}")

    def choose(self, names: Sequence[str]) -> list[Column]:
        """The columns that its reader must fetch."""
        return [Column(role, at, names[at].strip()) for role, at in self.wanted.choose(self.label, names).items()]


@dataclass(frozen=True)
class Found:
    """What reading one source showed. Its rows are in `cells`."""

    source_id: int
    label: str
    columns: Mapping[str, str]
    """The name of each role's column."""
    rows: int
    row_shift: int
    row_noun: str = "row"
    delimiter: str | None = None
    fingerprint: str | None = None
    spmf_lines: int = 0
    warnings: tuple[str, ...] = ()

    @property
    def is_price_list(self) -> bool:
        return self.source_id == PRICE_LIST

    def place(self, row: int) -> str:
        return f"{self.label}, {self.row_noun} {row}"


@dataclass(frozen=True)
class Remarks:
    """What the steps after reading have to tell the user, in order."""

    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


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
