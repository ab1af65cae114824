"""Finds and removes datasets."""

from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

from umepi_db.core.errors import InputError, did_you_mean
from umepi_db.core.labels import Labels
from umepi_db.core.spelling import DB, command, mention
from umepi_db.runtime.templates import Sql
from umepi_db.store.base import Session
from umepi_db.store.schema import DATASET_TABLES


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

    @property
    def has_losses(self) -> bool:
        return self.losses > 0

    @property
    def gross_units(self) -> int:
        """No sum of its utilities, in whole units of its smallest decimal, is further from zero than this."""
        return int((Fraction(self.total_utility) + 2 * Fraction(self.losses)) * 10**self.decimals)


def current_datasets(store: Session) -> dict[str, Dataset]:
    rows = store.records("store/datasets:find", load_id=None)
    return {row["dataset"]: Dataset(**row) for row in rows}


def dataset_as_of(store: Session, load_id: int) -> Dataset | None:
    rows = store.records("store/datasets:find", load_id=load_id)
    return Dataset(**rows[0]) if rows else None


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


def labels_of(store: Session, dataset_id: int) -> Labels:
    return Labels(dict(store.rows("store/datasets:labels", dataset_id=dataset_id)))


def retire(store: Session, dataset: Dataset) -> None:
    """Hide a dataset. Its rows stay for as long as a run needs them."""
    store.rows("store/datasets:retire", dataset_id=dataset.dataset_id)
    delete_unused(store)


def delete_unused(store: Session) -> None:
    for (dataset_id,) in store.rows("store/datasets:unused"):
        for table in DATASET_TABLES:
            store.rows("store/datasets:delete_rows", table=Sql(table), dataset_id=dataset_id)
