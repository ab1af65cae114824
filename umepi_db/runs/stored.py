"""A stored run, opened. Every command that reads a run starts here, and so sees its data and counts by its rule."""

import json
from dataclasses import dataclass, replace
from typing import Any, Self

from umepi_db.core.durations import carried_over
from umepi_db.core.occurrence_rule import OccurrenceRule
from umepi_db.core.slices import Slice
from umepi_db.store.base import Session
from umepi_db.store.datasets import Dataset, current_datasets, dataset_as_of, find_dataset
from umepi_db.store.runs import RunRow, find_run
from umepi_db.store.slices import fetch_slice
from umepi_db.store.snapshot import Snapshot
from umepi_db.tracing.signs import Watch


@dataclass(frozen=True)
class StoredRun:
    row: RunRow
    data: Dataset
    """As the run saw it, unless another dataset was asked for."""
    is_elsewhere: bool = False
    """Another dataset was asked for, from which the run's slice has yet to be cut."""

    @classmethod
    def open(cls, session: Session, run: int | None, *, dataset: str | None = None, complete: bool = True) -> Self:
        """With no id, it is the latest complete run. With a `dataset`, it looks at that one as it is now."""
        row = find_run(session, run, complete=complete)
        if dataset is not None:
            return cls(row, find_dataset(session, dataset), is_elsewhere=True)
        data = dataset_as_of(session, row["load_id"])
        assert data, "a run's data is kept for as long as the run"
        return cls(row, replace(data, slice=Slice.settle(row)))

    def snapshot(self, session: Session) -> Snapshot:
        if self.is_elsewhere:
            return fetch_slice(session, self.data, Slice.settle(self.row))
        return Snapshot.fetch(session, self.data)

    def has_newer_data(self, session: Session) -> bool:
        """Whether its dataset has been appended to or replaced since."""
        now = None if self.is_elsewhere else current_datasets(session).get(self.data.dataset)
        return bool(now and now.load_id != (self.row["parent_load_id"] or self.row["load_id"]))

    @property
    def run_id(self) -> int:
        return int(self.row["run_id"])

    @property
    def rule(self) -> OccurrenceRule:
        return OccurrenceRule.settle({}, self.data.time_unit, self.row)

    @property
    def watch(self) -> Watch | None:
        """What its episodes warn of, if they are warning signs."""
        if (window := self.row["figures"].get("window")) is None:
            return None
        return Watch(
            self.row["options"]["outcome"], carried_over(window, self.row["time_unit"], self.data.time_unit, "window")
        )

    def episodes(self, session: Session, episode_id: int | None = None) -> list[dict[str, Any]]:
        """All of them in order, or only one, with the figures that the run stored."""
        rows = session.records("runs/stored:episodes", run_id=self.run_id, episode_id=episode_id)
        return [row | {"steps": json.loads(row["steps"])} for row in rows]

    def fetch_cases(self, session: Session) -> int:
        """Fills `stored_cases` with the cases that the run compared, and returns their number."""
        return session.fetch("stored_cases", "runs/stored:cases", run_id=self.run_id)
