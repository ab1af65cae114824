"""Publishes a staged load in one transaction: as a new dataset, in place of one, or added to one.

Stored rows are never updated. An append that takes back what earlier loads stored is published as a new version of the
whole dataset, and the one before it is retired, so that stored runs stay true.
"""

from dataclasses import dataclass
from decimal import Decimal

from umepi_db.core.errors import InputError, ResourceError
from umepi_db.core.spelling import mention, settings
from umepi_db.runtime.workspace import Workspace
from umepi_db.store import datasets, schema
from umepi_db.store.base import Session, Store
from umepi_db.store.datasets import Dataset

_STAGED = ("staged_points", "staged_event_types", "staged_events", "staged_rejects", "staged_labels", "sources")
_ORDERINGS: dict[str | None, str] = {
    None: "events at the same time have no order",
    "rows": f"events at the same time are in the order of their rows ({settings(row_order=True)})",
    **{
        kind: f"events at the same time are ordered by a column of {kind} ({mention('order_by')})"
        for kind in ("numbers", "times", "texts")
    },
}


@dataclass(frozen=True)
class Target:
    dataset: str
    replace: bool
    append: bool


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


@dataclass(frozen=True)
class StagedLoad:
    """Describes the staged tables of a workspace."""

    timeline: Timeline
    decimals: int
    total_utility: Decimal
    builds_on: int | None = None
    """If it has netted returns or numbered its rows: the dataset's last load at that time, or 0 if there was none."""
    restates: bool = False
    """The tables hold what is left of the earlier loads too."""
    last_return: int | None = None
    """The time of the latest return that it has netted."""
    sequence_column: str | None = None
    """As the first source spells it. None if there is one sequence, or if the keys come from no column."""


def dataset_to_extend(store: Store, work: Workspace, target: Target) -> Dataset | None:
    """The dataset that the load will add to. Fails before any reading if the name is taken."""
    if store.is_empty(work):
        return None
    with store.reading(work) as session:
        known = _existing(session, target)
    return known if target.append else None


def fetch_held(store: Store, work: Workspace, known: Dataset | None, timeline: Timeline) -> int:
    """Fill `held_events` from the dataset that the load will add to, and return its last load; 0 if there is none."""
    if not known:
        return 0
    with store.reading(work) as session:
        _check_unchanged(known.dataset, known.load_id, datasets.current_datasets(session).get(known.dataset))
        session.carry("sources")
        _check_append(session, known, timeline)
        session.fetch("held_events", "store/loading:held_events", dataset_id=known.dataset_id)
    return known.load_id


def publish(store: Store, work: Workspace, target: Target, load: StagedLoad) -> tuple[Dataset, int]:
    """The dataset as it now is, and what was added to the staged times."""
    with store.writing(work, _STAGED) as session:
        # Looked up again, because another process may have loaded in the meantime.
        known = _existing(session, target)
        if target.append and load.builds_on is not None:
            _check_unchanged(target.dataset, load.builds_on, known)
        change = "created" if not known else "appended to" if target.append else "replaced"
        session.outcome = f"the dataset {target.dataset!r} was {change}"
        extended = known if target.append and not load.restates else None
        dataset_id = extended.dataset_id if extended else schema.next_id(session, "dataset")
        load_id = schema.next_id(session, "load")
        writer = session.sharing(dataset_id=dataset_id, load_id=load_id)
        time_shift = 0
        if extended:
            time_shift = _check_append(session, extended, load.timeline)
            sizes = {"points": extended.time_points, "event_types": extended.event_types, "ordering": extended.ordering}
            writer.rows("store/loading:more_rows", time_shift=time_shift, **sizes)
        else:
            sequence_column = known.sequence_column if known and load.restates else load.sequence_column
            if known:
                if load.restates:
                    writer.rows("store/loading:inherit", earlier_id=known.dataset_id)
                datasets.retire(session, known)
            writer.rows(
                "store/loading:dataset", dataset=target.dataset, sequence_column=sequence_column, **vars(load.timeline)
            )
            writer.rows("store/loading:first_rows")
        last_returns = (load.last_return, known.last_return if known and target.append else None)
        writer.rows(
            "store/loading:load",
            decimals=load.decimals,
            total_utility=f"{load.total_utility:f}",
            last_return=max((time for time in last_returns if time is not None), default=None),
        )
        dataset = datasets.dataset_as_of(session, load_id)
    assert dataset
    return dataset, time_shift


def _existing(session: Session, target: Target) -> Dataset | None:
    known = datasets.current_datasets(session).get(target.dataset)
    if known and not (target.replace or target.append):
        raise InputError(
            f"There is a dataset {target.dataset!r} already. Add to it with {settings(append=True)}, start it anew "
            f"with {settings(replace=True)}, or choose another name with {mention('dataset')}."
        )
    return known


def _check_unchanged(name: str, last_load: int, current: Dataset | None) -> None:
    if last_load != (current.load_id if current else 0):
        raise ResourceError(
            f"Dataset {name!r} changed while this load was being fitted to it, so nothing was stored. "
            "Run this load again."
        )


def _check_append(session: Session, known: Dataset, load: Timeline) -> int:
    """Fail unless the load fits the dataset. Returns what to add to its times."""
    for source, earlier in session.rows("store/loading:repeated_source", dataset_id=known.dataset_id):
        name = "" if source == earlier else f", as {earlier}"
        raise InputError(
            f"The very same content as {source} was loaded into dataset {known.dataset!r} before{name}, so appending "
            f"would count it twice. To start the dataset anew, use {settings(replace=True)}."
        )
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
    has_sequences, last_time = session.row("store/loading:known_shape", dataset_id=known.dataset_id)
    if known.time_points and has_sequences != load.has_sequences:
        difference = "has sequences, but this load has none" if has_sequences else "has no sequences, but this load has"
        raise InputError(
            f"Dataset {known.dataset!r} {difference}. Check {mention('sequence')} and "
            f"{settings(sequence_per_file=True)}."
        )
    return int(last_time or 0) if load.continues_time else 0


def _clock(data: Dataset | Timeline) -> str:
    if not data.time_unit:
        return "plain integers"
    return f"{'exact instant' if data.time_unit == 'microsecond' else data.time_unit}s ({data.timezone})"
