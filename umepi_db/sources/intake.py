"""What every reader works with: where its rows go, and where it records what it found."""

import contextlib
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from pathlib import Path

import duckdb

from umepi_db.core.errors import InputError
from umepi_db.runtime.failures import is_about_the_input
from umepi_db.runtime.templates import Sql, identifier
from umepi_db.runtime.workspace import Workspace
from umepi_db.sources.options import Options
from umepi_db.sources.roles import EventColumns, PriceColumns, Roles

NAME_ROLES = ("sequence", "event")

PRICE_LIST = -1
"""The source_id of the table of unit utilities."""


@dataclass
class Remarks:
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


@dataclass
class Intake:
    """One source on its way into `cells`."""

    work: Workspace
    options: Options
    wanted: EventColumns | PriceColumns
    remarks: Remarks
    source_id: int
    label: str
    lines_before: int = 0
    """For SPMF files, whose time is their line number: the lines of the files before this one."""

    columns: dict[str, str] = field(default_factory=dict)
    rows: int = 0
    row_noun: str = "row"
    row_shift: int = 0
    delimiter: str | None = None
    fingerprint: str | None = None
    spmf_lines: int = 0

    @property
    def is_price_list(self) -> bool:
        return self.source_id == PRICE_LIST

    @property
    def _table(self) -> str:
        return "price_cells" if self.is_price_list else "cells"

    def scratch(self, name: str) -> Path:
        """A file that lasts until this source has been read."""
        return self.work.folder / f"source.{name}"

    def place(self, row: int) -> str:
        return f"{self.label}, {self.row_noun} {row}"

    def choose(self, columns: Sequence[str]) -> Roles:
        roles = self.wanted.choose(self.label, columns)
        self.columns = {role: columns[at].strip() for role, at in roles.items()}
        return roles

    def take(self, relation: Sql, cells: Mapping[str, Sql | None], *, first_row: int = 1) -> None:
        """Store a relation's rows. `cells` has the expression for each role, and maybe for `row` and `problem`."""
        if self.rows:
            self.ask("load/forget_source")
        slots = {name: cells.get(name) for name in ("row", "problem", "sequence", "time", "event", "quantity")}
        amount = cells.get("utility") or cells.get("unit_utility")
        self.rows = self.work.insert(
            self._table, "load/cells", source_id=self.source_id, relation=relation, amount=amount, **slots
        )
        self.row_shift = first_row - self.ask("load/first_rowid")

    def ask(self, stage: str, **values: object) -> int:
        return int(self.work.row(stage, cells=identifier(self._table), source_id=self.source_id, **values)[0])

    def finish(self) -> None:
        if not self.rows:
            self.fingerprint = None
        elif not self.fingerprint:
            (self.fingerprint,) = self.work.row(
                "load/content_hash", cells=identifier(self._table), source_id=self.source_id
            )
        else:  # one file can rightly be appended again for other columns
            self.fingerprint += ":" + "|".join(self.columns.values()).casefold()
        self.work.insert(
            "sources",
            "load/add_source",
            source_id=self.source_id,
            source=self.label,
            fingerprint=self.fingerprint,
            row_shift=self.row_shift,
        )
        for leftover in self.work.folder.glob("source.*"):
            leftover.unlink()


def cell_text(value: object, *, marks_numbers: bool = False) -> str:
    """A Python value in the form that `cells` takes."""
    if isinstance(value, float) and value.is_integer() and abs(value) < 1e16:  # ids often arrive as floats
        return str(int(value))
    if isinstance(value, bool):
        return str(int(value)) if marks_numbers else str(value).lower()
    return f"\x1f{value}" if marks_numbers and isinstance(value, float | Decimal) else str(value)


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
