"""Copies a dataset into the workspace, so that the store is free again before long work begins."""

from collections.abc import Sequence

from umepi_db.core.errors import InputError, did_you_mean
from umepi_db.core.wording import listed
from umepi_db.runtime.executor import Executor
from umepi_db.runtime.templates import Sql
from umepi_db.store.base import Session
from umepi_db.store.datasets import Dataset, labels_of


def fetch(store: Session, dataset: Dataset, named_events: Sequence[str] = ()) -> None:
    """Fills `source_event_types`, `source_points` and `source_events`. Fails if a named event is not among them."""
    store.fetch("source_event_types", "store/snapshot:event_types", **vars(dataset))
    _check_event_names(store, dataset, named_events)
    store.fetch("source_points", "store/snapshot:points", **vars(dataset))
    # Parquet, which carries tables from one DuckDB to another, would round a HUGEINT.
    amount = Sql(integer_type(dataset.gross_units).replace("HUGEINT", "DECIMAL(38, 0)"))
    events = "events" if dataset.loads == 1 else "appended_events"
    store.fetch("source_events", f"store/snapshot:{events}", portable_amount=amount, **vars(dataset))


def fetch_for_run(store: Session, dataset: Dataset, named_events: Sequence[str]) -> None:
    """Also fills `source_labels` and `source_facts`. If the dataset is replaced during the run, they put it back."""
    fetch(store, dataset, named_events)
    store.fetch("source_labels", "store/datasets:labels", **vars(dataset))
    store.fetch("source_facts", "store/datasets:has_amounts", **vars(dataset))


def _check_event_names(store: Session, dataset: Dataset, names: Sequence[str]) -> None:
    work = store.work
    found = {name for (name,) in work.rows("store/snapshot:event_names", names=names)} if names else set()
    for name in names:
        if name not in found:
            if events := labels_of(store, dataset.dataset_id).events_called(name):
                raise InputError(f"{name!r} is a label. Name the event itself: {listed(events, most=5)}.")
            known = (name for (name,) in work.rows("store/snapshot:event_names", names=None))
            raise InputError(f"The dataset has no event {name!r}.{did_you_mean(name, known)}")


def number_points(work: Executor, dataset: Dataset, mtd: int, table: str = "points") -> None:
    """Fills `table` with a number for each time point. Later statements use these numbers in place of times."""
    first_time, last_time = work.row("store/snapshot:time_span")
    span = last_time - first_time
    mtd = min(mtd, span)
    stride = span + mtd + 1
    clock = integer_type(max((dataset.sequences + 2) * stride, abs(first_time), abs(last_time)))
    work.create(table, "store/numbered_points", mtd=mtd, first_time=first_time, sequence_stride=stride, clock=clock)


def integer_type(largest: int) -> Sql:
    """The narrowest type that holds a number. Narrow rows are cheaper to sort and to store."""
    return Sql("INTEGER" if largest < 2**31 else "BIGINT" if largest < 2**63 else "HUGEINT")
