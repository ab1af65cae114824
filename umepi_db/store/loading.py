"""Publishes a staged load in one transaction: as a new dataset, in place of one, or added to one.

A stored row never changes its values. A load that replaces it, or whose returns take from it, marks it as taken away,
so that earlier runs still see it.
"""

from dataclasses import dataclass
from decimal import Decimal

from umepi_db.core.errors import InputError
from umepi_db.core.spelling import mention, settings
from umepi_db.runtime.executor import Executor
from umepi_db.runtime.templates import Sql
from umepi_db.runtime.workspace import Workspace
from umepi_db.store import appending, datasets, kept, schema
from umepi_db.store.appending import Timeline
from umepi_db.store.base import Session, Store
from umepi_db.store.datasets import Dataset
from umepi_db.store.kept import Kept

_STAGED = ("staged_points", "staged_event_types", "staged_events", "staged_rejects", "staged_labels", "sources")
_EVERY_ID = 2**31 - 1


@dataclass(frozen=True)
class Target:
    dataset: str
    replace: bool
    append: bool
    replace_since: str | None = None
    """As the user wrote it."""


@dataclass(frozen=True)
class StagedLoad:
    """Describes the staged tables of a workspace."""

    timeline: Timeline
    decimals: int
    total_utility: Decimal
    first_time: int
    """That of its own first row."""
    since: int | None
    """The time from which it replaces the dataset's rows."""
    builds_on: int | None
    """If it was fitted to what the dataset holds: the dataset's last load at that time, or 0 if there was none."""
    has_netted: bool
    """Then it has `staged_returns` and `staged_removals` too."""
    kept: Kept
    """The columns of `staged_lines`, if it has any."""
    sequence_column: str | None
    """As the first source spells it. None if there is one sequence, or if the keys come from no column."""


@dataclass(frozen=True)
class Fitted:
    """What an append met in its dataset."""

    time_shift: int = 0
    """What was added to the staged times."""
    inside: int = 0
    """How many of its events lie in the period that was stored."""
    repeated: int = 0
    """How many of those were stored already."""
    replaced_lines: int = 0
    replaced_utility: Decimal = Decimal(0)
    restated_lines: int = 0
    """The stored lines that netting has changed."""


def dataset_to_extend(store: Store, work: Workspace, target: Target) -> Dataset | None:
    """The dataset that the load will add to. Fails before any reading if the name is taken."""
    if store.is_empty(work):
        return None
    with store.reading(work) as session:
        known = _existing(session, target)
    return known if target.append else None


def publish(store: Store, work: Workspace, target: Target, load: StagedLoad, reading: str) -> tuple[Dataset, Fitted]:
    """Returns the dataset as it now is. `reading` is what it will remember of how the sources were read."""
    staged = [*_STAGED, *["staged_lines"] * bool(load.kept), *["staged_returns", "staged_removals"] * load.has_netted]
    with store.writing(work, staged) as session:
        # Looked up again, because another process may have loaded in the meantime.
        known = _existing(session, target)
        if target.append and load.builds_on is not None:
            appending.check_unchanged(target.dataset, load.builds_on, known)
        change = "created" if not known else "appended to" if target.append else "replaced"
        session.outcome = f"the dataset {target.dataset!r} was {change}"
        extended = known if target.append else None
        columns = kept.merged(extended.kept if extended else (), load.kept)
        for column in columns:  # first, because DuckDB cannot alter a table that the transaction has deleted from
            session.rows("store/loading:add_column", column=column.text)
        dataset_id = extended.dataset_id if extended else schema.next_id(session, "dataset")
        load_id = schema.next_id(session, "load")
        next_line = session.row("store/loading:next_line", dataset_id=dataset_id)[0] if columns else 0
        writer = session.sharing(dataset_id=dataset_id, load_id=load_id, has_lines=bool(load.kept), next_line=next_line)
        if extended:
            fitted = _extend(session, writer, extended, load)
        else:
            if known:
                datasets.retire(session, known)
            names = {"dataset": target.dataset, "sequence_column": load.sequence_column}
            writer.rows("store/loading:dataset", **names, **vars(load.timeline))
            writer.rows("store/loading:first_rows")
            fitted = Fitted()
        has_removed = bool(fitted.replaced_lines or fitted.restated_lines)
        has_gaps = has_removed or bool(extended and extended.has_gaps)
        _record(writer.sharing(reading=reading, has_gaps=has_gaps), load, columns)
        if has_removed:
            datasets.delete_unused(session)
        if columns or (known and known.kept):
            datasets.show_kept_columns(session)
        dataset = datasets.dataset_as_of(session, load_id)
    assert dataset
    return dataset, fitted


def _extend(session: Session, writer: Executor, known: Dataset, load: StagedLoad) -> Fitted:
    first, last = appending.check_fits(session, known, load.timeline, load.since) or (None, None)
    time_shift = (last or 0) if load.timeline.continues_time else 0
    writer = writer.sharing(since=load.since, ordering=known.ordering)
    overlap, replaced = (0, 0), (0, Decimal(0))
    if load.since is not None:
        replaced = writer.row("store/appending:remove_since")
    elif last is not None and load.first_time + time_shift <= last:
        period = {"first": first, "last": last, "first_staged": load.first_time}
        overlap = session.row("store/appending:overlap", has_netted=load.has_netted, **period, **vars(known))
    restated = writer.row("store/appending:remove_restated")[0] if load.has_netted else 0
    writer.rows("store/loading:more_rows", time_shift=time_shift)
    return Fitted(time_shift, *overlap, *replaced, restated)


def _record(writer: Executor, load: StagedLoad, columns: Kept) -> None:
    """Stores all but the events themselves."""
    if load.kept:
        places = {column.name.lower(): column.text for column in columns}
        writer.rows("store/loading:lines", columns=Sql(", ".join(places[each.name.lower()] for each in load.kept)))
    if load.has_netted:
        writer.rows("store/loading:returns")
    writer.rows(
        "store/loading:load",
        decimals=load.decimals,
        total_utility=f"{load.total_utility:f}",
        kept_json=kept.to_json(columns),
        first_time=load.first_time,
        every_id=_EVERY_ID,
    )


def _existing(session: Session, target: Target) -> Dataset | None:
    known = datasets.current_datasets(session).get(target.dataset)
    if known and not (target.replace or target.append):
        raise InputError(
            f"There is a dataset {target.dataset!r} already. Add to it with {settings(append=True)}, start it anew "
            f"with {settings(replace=True)}, or choose another name with {mention('dataset')}."
        )
    return known
