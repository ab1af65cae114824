"""Finds and removes datasets."""

from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import Any

from umepi_db.core.errors import InputError, ResourceError, did_you_mean
from umepi_db.core.labels import Labels
from umepi_db.core.slices import Slice
from umepi_db.core.spelling import DB, command, mention
from umepi_db.runtime.templates import Sql
from umepi_db.store import kept, schema
from umepi_db.store.base import Session
from umepi_db.store.kept import Kept


@dataclass(frozen=True)
class Dataset:
    """A dataset as of one load."""

    dataset: str
    dataset_id: int
    load_id: int
    loads: int
    time_unit: str | None
    timezone: str | None
    sequence_column: str | None
    decimals: int
    sequences: int
    time_points: int
    event_types: int
    total_utility: Decimal
    losses: Decimal
    """The sum of its negative utilities, as a positive amount."""
    last_return: int | None = None
    """The time of the latest return that its loads have netted."""
    ordering: str | None = None
    """What orders its time points that share a time: rows, numbers, times or texts. With None, no two share one."""
    has_gaps: bool = False
    """Whether the ids of its points and event types may have gaps."""
    kept: Kept = ()
    reading: str | None = None
    """How its first load read its sources, as JSON. A load of an earlier format did not record that."""
    parent_id: int | None = None
    """If it is a stored slice: the dataset that has the kept values of its lines."""
    slice: Slice = Slice()  # noqa: RUF009  # it is frozen

    @property
    def described(self) -> str:
        """How a message names it."""
        return self.slice.after(repr(self.dataset))

    @property
    def subject(self) -> str:
        """The same at the start of a sentence, where the dataset's name is not needed."""
        return f"The slice of {self.described}" if self.slice else "The dataset"

    @property
    def has_losses(self) -> bool:
        return self.losses > 0

    @property
    def gross_units(self) -> int:
        """No sum of its utilities, in whole units of its smallest decimal, is further from zero than this."""
        return int((Fraction(self.total_utility) + 2 * Fraction(self.losses)) * 10**self.decimals)


def _dataset(row: dict[str, Any]) -> Dataset:
    return Dataset(kept=kept.from_json(row.pop("kept")), **row)


def current_datasets(store: Session) -> dict[str, Dataset]:
    rows = store.records("store/datasets:find", load_id=None)
    return {row["dataset"]: _dataset(row) for row in rows}


def dataset_as_of(store: Session, load_id: int) -> Dataset | None:
    rows = store.records("store/datasets:find", load_id=load_id)
    return _dataset(rows[0]) if rows else None


def find_dataset(store: Session, name: str | None) -> Dataset:
    """The named dataset. With no name: the only one, or else the one called `default`."""
    known = current_datasets(store)
    if not known:
        asked = "no dataset" if name is None else f"no dataset {name!r}, nor any other,"
        raise InputError(f"There is {asked} in this database. Run {command('load')} first, or check {DB}.")
    if name is None and len(known) == 1:
        (name,) = known
    if dataset := known.get("default" if name is None else name):
        return dataset
    problem = "There are several datasets." if name is None else f"There is no dataset {name!r}."
    raise InputError(
        f"{problem}{did_you_mean(name or '', known)} Choose one with {mention('dataset')}: "
        f"{', '.join(map(repr, known))}."
    )


def check_is_still_there(store: Session, data: Dataset) -> None:
    if not store.rows("store/datasets:has_load", load_id=data.load_id):
        raise ResourceError(f"Dataset {data.dataset!r} changed while it was being read. Run this command again.")


def labels_of(store: Session, dataset_id: int) -> Labels:
    return Labels(dict(store.rows("store/datasets:labels", dataset_id=dataset_id)))


def retire(store: Session, dataset: Dataset) -> None:
    """Hide a dataset. Its rows stay for as long as a run needs them."""
    store.rows("store/datasets:retire", dataset_id=dataset.dataset_id)
    delete_unused(store)


def show_kept_columns(store: Session) -> None:
    """Gives the view `lines` the kept columns of the current datasets."""
    columns = kept.shared_by({data.dataset_id: data.kept for data in current_datasets(store).values()})
    schema.show_kept_columns(store, store.catalog, columns, catalog_is_named_umepi=store.is_named_umepi)


def delete_unused(store: Session) -> None:
    """Deletes hidden datasets that have no run, and rows that were taken away and that no run sees."""
    owners_of_lines = set()
    for dataset_id, owner in store.rows("store/unused:datasets"):
        owners_of_lines.add(owner)
        for table in schema.DATASET_TABLES:
            store.rows("store/unused:delete_rows", table=Sql(table), dataset_id=dataset_id)
    for (dataset_id,) in set(store.rows("store/unused:clear_loads")):
        owners_of_lines.add(dataset_id)
        store.rows("store/unused:delete_removed", dataset_id=dataset_id)
    for dataset_id in owners_of_lines:
        store.rows("store/unused:delete_lines", dataset_id=dataset_id)
