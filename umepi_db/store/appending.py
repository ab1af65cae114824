"""Checks that a load fits the dataset that it adds to, and finds what the two have in common."""

from dataclasses import dataclass

from umepi_db.core.errors import InputError, ResourceError
from umepi_db.core.spelling import mention, settings
from umepi_db.runtime.workspace import Workspace
from umepi_db.store import datasets
from umepi_db.store.base import Session, Store
from umepi_db.store.datasets import Dataset

_ORDERINGS: dict[str | None, str] = {
    None: "events at the same time have no order",
    "rows": f"events at the same time are in the order of their rows ({settings(row_order=True)})",
    **{
        kind: f"events at the same time are ordered by a column of {kind} ({mention('order_by')})"
        for kind in ("numbers", "times", "texts")
    },
}


class RepeatedContentError(InputError):
    """The dataset holds this source already."""


@dataclass(frozen=True)
class Timeline:
    """What a load must share with the dataset that it adds to."""

    time_unit: str | None
    timezone: str | None
    has_sequences: bool
    continues_time: bool
    """Its times are line numbers, which go on after the dataset's last time."""
    ordering: str | None
    """As in `Dataset`."""


def fetch_held(store: Store, work: Workspace, known: Dataset, timeline: Timeline, since: int | None) -> int:
    """Fills `held_events` with the stored rows that netting may change, and returns their number."""
    with store.reading(work) as session:
        check_unchanged(known.dataset, known.load_id, datasets.current_datasets(session).get(known.dataset))
        session.carry("sources", "returned_pairs")
        check_fits(session, known, timeline, since)
        return session.fetch("held_events", "store/appending:held_events", since=since, **vars(known))


def check_unchanged(name: str, last_load: int, current: Dataset | None) -> None:
    if last_load != (current.load_id if current else 0):
        raise ResourceError(
            f"Dataset {name!r} changed while this load was being fitted to it, so nothing was stored. "
            "Run this load again."
        )


def check_fits(session: Session, known: Dataset, load: Timeline, since: int | None) -> tuple[int, int] | None:
    """Fail unless the load fits the dataset. Returns the dataset's first and last time, if it has any."""
    if since is None:
        _check_is_new(session, known)
    if (known.time_unit, known.timezone) != (load.time_unit, load.timezone):
        fix = (
            f"Leave out {mention('time_unit')} and {mention('timezone')}"
            if known.time_unit and load.time_unit
            else f"Check {mention('time')}"
        )
        fix = f"Choose another {mention('dataset')}" if load.continues_time else fix
        raise InputError(
            f"Dataset {known.dataset!r} counts time in {_clock(known)}, but this load is in {_clock(load)}. {fix}, or "
            f"start the dataset anew with {settings(replace=True)}."
        )
    if known.ordering != load.ordering:
        raise InputError(
            f"In dataset {known.dataset!r}, {_ORDERINGS[known.ordering]}. In this load, {_ORDERINGS[load.ordering]}. "
            f"Load it in the same way, or start the dataset anew with {settings(replace=True)}."
        )
    has_sequences, first_time, last_time = session.row("store/appending:known_shape", **vars(known))
    if known.time_points and has_sequences != load.has_sequences:
        difference = "has sequences, but this load has none" if has_sequences else "has no sequences, but this load has"
        raise InputError(
            f"Dataset {known.dataset!r} {difference}. Check {mention('sequence')} and "
            f"{settings(sequence_per_file=True)}."
        )
    if since is not None:
        _check_returns_can_be_undone(session, known, since)
    return (first_time, last_time) if known.time_points else None


def _check_is_new(session: Session, known: Dataset) -> None:
    for source, earlier in session.rows("store/appending:repeated_source", dataset_id=known.dataset_id):
        name = "" if source == earlier else f", as {earlier}"
        raise RepeatedContentError(
            f"The very same content as {source} was loaded into dataset {known.dataset!r} before{name}, so appending "
            f"would count it twice. To load its period again, add {mention('replace_since')}. To start the dataset "
            f"anew, use {settings(replace=True)}."
        )


def _check_returns_can_be_undone(session: Session, known: Dataset, since: int) -> None:
    (last,) = session.row("store/appending:last_unlisted_return", dataset_id=known.dataset_id)
    if last is not None and last >= since:
        raise InputError(
            f"An earlier release of umepi-db netted returns in dataset {known.dataset!r} at or after the time of "
            f"{mention('replace_since')}. It did not record which sales they took back, so that cannot be undone. Give "
            f"a time after those returns, or load all your data once with {settings(replace=True)}."
        )


def _clock(data: Dataset | Timeline) -> str:
    if not data.time_unit:
        return "plain integers"
    return f"{'exact instant' if data.time_unit == 'microsecond' else data.time_unit}s ({data.timezone})"
