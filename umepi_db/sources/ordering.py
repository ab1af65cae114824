"""--order-by and --row-order: an order for the rows of one sequence that share a time."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from umepi_db.core.errors import InputError, unspelled
from umepi_db.core.load_options import Options
from umepi_db.core.spelling import mention, settings
from umepi_db.core.wording import counted, percent
from umepi_db.runtime.templates import Sql
from umepi_db.runtime.workspace import Workspace
from umepi_db.sources.source import Remarks, SourceSummary
from umepi_db.sources.values.amounts import read_numbers
from umepi_db.sources.values.date_order import ORDERS
from umepi_db.sources.values.times import Clock, TimeReader
from umepi_db.store.datasets import Dataset

# The advice looks at this many rows. It is given if this share of them are ties, this share of which keep to one order.
_ROWS_LOOKED_AT, _MANY_TIES, _MOSTLY_IN_ORDER = 20_000, 0.01, 0.7


@dataclass(frozen=True)
class Ordering:
    kind: str | None = None
    """Becomes `Dataset.ordering`."""
    earlier_load: int | None = None
    """If the rows keep the order of the source: the load that they come after, or 0."""


def read_ordering(
    work: Workspace, options: Options, sources: Mapping[int, SourceSummary], known: Dataset | None, remarks: Remarks
) -> Ordering:
    """For --order-by, fills `order_keys`. It uses the tables of `TimeReader`, so call it before the times are read."""
    column, inherited = sources[0].columns.get("order_by"), known.ordering if known else None
    if not (column or options.row_order or inherited == "rows"):
        return Ordering()
    work.rows("sources/ordering:macros")
    if not column:
        remarks.notes.append("Events at the same time follow each other in the order of their rows.")
        return Ordering("rows", known.load_id if known else 0)
    kind = _fill_keys(work, options, sources, inherited)
    odd, usual = work.row("sources/ordering:odd_value")
    if odd is not None:
        raise InputError(
            f"{mention('order_by')} cannot sort column {column!r}. It holds mostly {kind}"
            f"{f', such as {usual[:60]!r}' if usual else ''}, but also {odd[:60]!r}. Correct such values, or leave "
            "them empty."
        )
    remarks.notes.append(f"Events at the same time follow each other by column {column!r}, sorted as {kind}.")
    return Ordering(kind)


def _fill_keys(work: Workspace, options: Options, sources: Mapping[int, SourceSummary], inherited: str | None) -> str:
    work.create("order_values", "sources/ordering:values")
    values, numbers, clocks, times = work.row("sources/ordering:kinds")
    is_the_time = sources[0].columns["order_by"] == sources[0].columns["time"]
    if inherited == "texts" or not (is_the_time or 2 * max(numbers, times) > values):
        kind, number = inherited if inherited and inherited != "rows" and not values else "texts", None
    elif 2 * numbers > values:
        kind, number = "numbers", "number"
    elif 2 * clocks > values:
        kind, number = "times", "epoch_us(clock)"
    else:
        kind, number = "times", "time"
        _read_as_times(work, options, sources, is_the_time=is_the_time)
    sql = work.sharing(are_texts=not number, number=Sql(number), joins_times=number == "time")
    sql.create("order_keys", "sources/ordering:keys")
    return kind


def _read_as_times(
    work: Workspace, options: Options, sources: Mapping[int, SourceSummary], *, is_the_time: bool
) -> None:
    """Exactly, whatever --time-unit says. Another column may be written otherwise than that of the time."""
    day_or_month_first = options.time_format if options.time_format in ORDERS else None
    own = replace(options, time_unit=None)
    own = own if is_the_time else Options(timezone=options.timezone, time_format=day_or_month_first)
    times = TimeReader(work, work.query("sources/ordering:as_times"), own, sources, remarks := Remarks())
    try:
        times.read_spellings()
        read_numbers(work, (), own, sources, remarks)
        times.settle(Clock("microsecond", None))
    except InputError as error:
        if is_the_time:
            raise
        raise InputError(f"In the column of {mention('order_by')}: {unspelled(error)}") from None


def remark_on_ties(
    work: Workspace, ordering: Ordering, source: SourceSummary, known: Dataset | None, remarks: Remarks
) -> None:
    """Reads `coded`."""
    columns = source.columns
    if "order_by" in columns and (rows := work.row("sources/ordering:without_value")[0]):
        remarks.warnings.append(
            f"Column {columns['order_by']!r} is empty in {counted(rows, 'row')}. Such rows come last at their time, "
            "and count as simultaneous."
        )
    # The lines of a till receipt have an order too, but it means nothing. And an append has no choice.
    if ordering.kind or "quantity" in columns or not source.has_columns or known:
        return
    rows, ties, usual, unsorted = work.row("sources/ordering:ties", rows=_ROWS_LOOKED_AT)
    if unsorted and ties >= _MANY_TIES * rows and usual >= _MOSTLY_IN_ORDER * ties:
        remarks.notes.append(
            f"About {percent(ties / rows)} of the rows share their time with the row before, and they seem to stand in "
            "the order in which things happened. They were loaded as simultaneous, so no episode has one after the "
            f"other. To keep their order, load with {settings(row_order=True)} or {mention('order_by')}."
        )
