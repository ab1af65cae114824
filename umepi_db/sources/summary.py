"""What a load understood."""

from dataclasses import dataclass, field
from datetime import datetime
from decimal import Decimal

from umepi_db.core.wording import amount, counted
from umepi_db.sources import preview


@dataclass(frozen=True)
class LoadSummary:
    """What `Database.load` read and stored. `str()` gives it as text, without the warnings."""

    dataset: str
    sources: tuple[str, ...]
    columns: dict[str, str]
    """The column that played each role."""
    rows: int
    """The rows read, including those set aside."""
    set_aside: dict[str, int]
    """The rows set aside, counted by reason."""
    first_time: int | datetime
    last_time: int | datetime
    time_unit: str | None
    timezone: str | None
    sequences: int
    """This and the next three describe the whole dataset, with what it held before an append."""
    time_points: int
    event_types: int
    total_utility: Decimal
    notes: tuple[str, ...]
    """How the data was read, where there was a choice."""
    warnings: tuple[str, ...]
    loss_rows: int = 0
    """The rows of negative utility that were kept."""
    loss_utility: Decimal = Decimal(0)
    """Their sum, before any returns."""
    sold_quantity: Decimal | None = None
    """This and the rest are None unless the load netted returns. Sold less returned is net."""
    sold_utility: Decimal | None = None
    returned_quantity: Decimal | None = None
    """What this load's returns took back, also from earlier loads."""
    returned_utility: Decimal | None = None
    """What that was worth when it was sold."""
    unmatched_quantity: Decimal | None = None
    """What came back with no purchase to take back."""
    net_quantity: Decimal | None = None
    net_utility: Decimal | None = None
    """What the load added to the dataset's total utility."""
    kept: dict[str, str] = field(default_factory=dict)
    """The columns that the dataset keeps with each line, and what each holds, such as numbers or text."""
    replaced_lines: int | None = None
    """This and the next are what `replace_since` took away, or None without it."""
    replaced_utility: Decimal | None = None
    first_rows: tuple[preview.Row, ...] = ()
    """The first usable rows as they were understood, each with its values by their roles."""

    def __str__(self) -> str:
        origin = self.sources[0] if len(self.sources) == 1 else counted(len(self.sources), "source")
        aside = sum(self.set_aside.values())
        rows = f"{self.rows - aside:,} of {counted(self.rows, 'row')}" if aside else counted(self.rows, "row")
        sizes = (
            counted(self.sequences, "sequence"),
            counted(self.time_points, "time point"),
            counted(self.event_types, "event type"),
            f"total utility {amount(self.total_utility)}",
        )
        kept = [f"{name!r} ({holds})" for name, holds in self.kept.items()]
        table = preview.table_of(self.first_rows, self.time_unit)
        return "\n".join(
            [
                f"Loaded {rows} from {origin if origin.isprintable() else repr(origin)} into dataset {self.dataset!r}.",
                "  columns  " + ", ".join(f"{role} = {column!r}" for role, column in self.columns.items()),
                *(["  kept     " + ", ".join(kept)] if kept else []),
                *(f"  {'' if at else 'first':9}{line}" for at, line in enumerate(table)),
                f"  time     {self._span()}",
                *self._ledger(),
                "  dataset  " + ", ".join(sizes),
                *(f"  note     {note}" for note in self.notes),
            ]
        )

    def _ledger(self) -> list[str]:
        lines = []
        if self.replaced_lines is not None:
            lines.append(
                f"  replaced {counted(self.replaced_lines, 'stored line')}, worth {amount(self.replaced_utility or 0)}"
            )
        if self.loss_rows:
            lines.append(f"  losses   {counted(self.loss_rows, 'row')} kept, worth {amount(self.loss_utility)}")
        if self.net_utility is not None:
            unmatched = f"; another {_units(self.unmatched_quantity)} unmatched, with no purchase to take back"
            lines += [
                f"  sold     {_worth(self.sold_quantity, self.sold_utility)}",
                f"  returned {_worth(self.returned_quantity, self.returned_utility)}"
                + (unmatched if self.unmatched_quantity else ""),
                f"  net      {_worth(self.net_quantity, self.net_utility)}",
            ]
        return lines

    def _span(self) -> str:
        span = " to ".join(preview.time_text(time, self.time_unit) for time in (self.first_time, self.last_time))
        if not self.time_unit:
            return f"{span}, in plain integers"
        unit = "exact instants" if self.time_unit == "microsecond" else f"{self.time_unit}s"
        return f"{span}, in {unit} ({self.timezone})"


def _units(quantity: Decimal | None) -> str:
    return f"{amount(quantity or 0)} unit{'' if quantity in (1, -1) else 's'}"


def _worth(quantity: Decimal | None, utility: Decimal | None) -> str:
    return f"{_units(quantity)}, worth {amount(utility or 0)}"
