"""Cuts a slice out of a dataset, and reads the kept values of the lines that a snapshot holds."""

from dataclasses import replace
from decimal import Decimal

import duckdb

from umepi_db.core.errors import InputError
from umepi_db.core.labels import Labels
from umepi_db.core.slices import Slice
from umepi_db.core.spelling import mention
from umepi_db.core.wording import counted, percent
from umepi_db.runtime.parcels import portable
from umepi_db.runtime.templates import Query, Sql, identifier
from umepi_db.runtime.workspace import Workspace
from umepi_db.store import conditions, kept
from umepi_db.store.base import Session
from umepi_db.store.datasets import Dataset
from umepi_db.store.kept import KeptColumn
from umepi_db.store.snapshot import MAIN, Snapshot, integer_type


def fetch_slice(store: Session, data: Dataset, part: Slice) -> Snapshot:
    """What a load of just those lines would give. It also fills `source_labels`, for a stored copy to take."""
    store.fetch("source_labels", "store/datasets:labels", **vars(data))
    work, is_as_loaded = store.work, (part.by or "event").lower() == "event"
    by = None if is_as_loaded else _kept_column(data, str(part.by), ("event",))
    if not (part := replace(part, by=by.name if by else None)):
        return Snapshot.fetch(store, data, labels=_source_labels(work))
    _choose_lines(store, data, part.where, by)
    lines, lacking, spare = work.row("store/slices:tally")
    if not lines:
        raise InputError(
            f"No line of {data.dataset!r} meets the condition of {mention('where')}. To see its lines, query the table "
            "`lines`."
        )
    if lacking == lines:
        raise InputError(f"No line of {Slice(part.where).after(repr(data.dataset))} has a value for {part.by!r}.")
    decimals = max(data.decimals - spare, 0)
    event_types = work.create("source_event_types", "store/slices:event_types")
    work.create("slice_lines", "store/slices:lines", spare=10 ** (data.decimals - decimals))
    store.fetch("all_points", "store/seen:points", **vars(data))
    time_points = work.create("source_points", "store/slices:points", ordering=data.ordering)
    work.create("source_labels", "store/slices:labels", by=part.by)
    work.drop("chosen_lines", "all_points")
    sequences, *sums = work.row("store/slices:sizes")
    total, losses = (Decimal(f"{int(units) * 10 ** (6 - decimals)}E-6") for units in sums)
    sizes = {"sequences": sequences, "time_points": time_points, "event_types": event_types}
    data = replace(data, slice=part, decimals=decimals, total_utility=total, losses=losses, **sizes)
    amount = portable(integer_type(data.gross_units))
    instances = work.create("source_events", "store/slices:events", portable_amount=amount)
    share = percent(lacking / lines)
    warning = f"Left out {counted(lacking, 'line')} ({share}) with no value for {part.by!r}." if lacking else None
    return Snapshot(work, data, _source_labels(work), instances, MAIN, is_fresh_slice=True, warning=warning)


def _source_labels(work: Workspace) -> Labels:
    return Labels(dict(work.execute("labels", "FROM source_labels")))


def _choose_lines(store: Session, data: Dataset, condition: str | None, by: KeptColumn | None) -> None:
    """Fills `chosen_lines`."""
    if condition:
        conditions.check_is_one_expression(store, condition)
    home, _ = store.work.row("store/catalog:current")
    query = store.query(
        "store/slices:chosen",
        **vars(data),
        kept_columns=kept.selected(data.kept),
        named_by=by.text if by else Sql("event"),
        condition=Sql(condition or "true"),
    )
    with conditions.evaluating(store, data):
        _check_is_true_or_false(store.connection, query)
        store.fetch(identifier(home, "main", "chosen_lines"), query)


def _check_is_true_or_false(connection: duckdb.DuckDBPyConnection, query: Query) -> None:
    """DuckDB would take any number but 0 for true."""
    if (kind := connection.sql(f"FROM {query}").types[-1]).id != "boolean":
        raise InputError(
            f"The condition of {mention('where')} must be true or false for each line, but it gives a value of type "
            f"{kind}. Compare it with something."
        )


def _kept_column(data: Dataset, name: str, also: tuple[str, ...] = ()) -> KeptColumn:
    if column := kept.called(name, data.kept):
        return column
    raise conditions.no_such_column(name, data, "by", also)


def fetch_kept_values(store: Session, snapshot: Snapshot, name: str) -> KeptColumn:
    """Fills `kept_values` with one column, and `slice_lines` with the lines of the snapshot."""
    data = snapshot.data
    column = _kept_column(data, name)
    if not snapshot.is_fresh_slice:
        store.fetch("slice_lines", "store/slices:stored_lines", **vars(data))
    owner = data.parent_id or data.dataset_id
    store.fetch("kept_values", "store/slices:kept_values", dataset_id=owner, text=column.text, value=column.typed())
    return column
