"""Copies a dataset into the workspace, so that the store is free again before long work begins."""

from collections.abc import Iterable
from dataclasses import dataclass

from umepi_db.core.errors import InputError, did_you_mean
from umepi_db.core.labels import Labels
from umepi_db.core.wording import listed
from umepi_db.runtime.executor import Executor
from umepi_db.runtime.parcels import portable
from umepi_db.runtime.templates import Sql
from umepi_db.runtime.workspace import Workspace
from umepi_db.store.base import Session
from umepi_db.store.datasets import Dataset, labels_of

MAIN = Sql("main")


@dataclass(frozen=True)
class Snapshot:
    """The data that a run sees, as the tables `source_event_types`, `source_points` and `source_events`."""

    work: Workspace
    data: Dataset
    labels: Labels
    instances: int
    """The rows of `source_events`: one for each event at each time point."""
    schema: Sql
    is_fresh_slice: bool = False
    """It was cut just now, and its lines are in `slice_lines`. Its data still has the ids of the whole dataset."""
    warning: str | None = None

    @classmethod
    def fetch(cls, store: Session, data: Dataset, schema: Sql = MAIN, *, labels: Labels | None = None) -> "Snapshot":
        """A second snapshot in the same workspace needs a `schema` of its own. `labels` saves reading them again."""
        store.work.execute("schema", f"CREATE SCHEMA IF NOT EXISTS {schema}")
        for table in ("event_types", "points"):
            store.fetch(Sql(f"{schema}.source_{table}"), f"store/seen:{table}", **vars(data))
        amount = portable(integer_type(data.gross_units))  # it may have to be carried from another DuckDB
        stage = "store/snapshot:" + ("summed_events" if data.loads > 1 or data.has_gaps or data.kept else "events")
        instances = store.fetch(Sql(f"{schema}.source_events"), stage, portable_amount=amount, **vars(data))
        labels = labels_of(store, data.dataset_id) if labels is None else labels
        return cls(store.work, data, labels, instances, schema)

    @property
    def sql(self) -> Executor:
        """For statements that call its schema `{{snapshot}}`."""
        return self.work.sharing(snapshot=self.schema, has_ties=bool(self.data.ordering))

    def event_names(self) -> list[str]:
        return [name for (name,) in self.sql.rows("store/snapshot:event_names")]

    def check_has(self, events: Iterable[str]) -> None:
        events = list(events)
        known = dict.fromkeys(self.event_names() if events else ())
        for name in (name for name in events if name not in known):
            if labelled := self.labels.events_called(name):
                raise InputError(f"{name!r} is a label. Name the event itself: {listed(labelled, most=5)}.")
            raise InputError(f"{self.data.subject} has no event {name!r}.{did_you_mean(name, known)}")


def integer_type(largest: int) -> Sql:
    """The narrowest type that holds a number. Narrow rows are cheaper to sort and to store."""
    return Sql("INTEGER" if largest < 2**31 else "BIGINT" if largest < 2**63 else "HUGEINT")
