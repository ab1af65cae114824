"""What every kind of run goes through: read the dataset, search it with the store closed, publish the result."""

import math
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import UTC, datetime
from fractions import Fraction
from typing import Any

from umepi_db.core.durations import parse_mtd
from umepi_db.core.errors import LockedError, RunStoppedError
from umepi_db.core.request import Request
from umepi_db.core.version import __version__
from umepi_db.runtime.executor import StageTime
from umepi_db.runtime.workspace import Workspace, workspace
from umepi_db.store import runs, snapshot
from umepi_db.store.base import Store
from umepi_db.store.datasets import Dataset, find_dataset


@dataclass
class Observer:
    """What a caller hears of a run while it goes."""

    progress: Callable[[float, int], None] | None
    on_warning: Callable[[str], None] | None
    warnings: list[str] = field(default_factory=list)
    profile: list[StageTime] = field(default_factory=list)

    def advance(self, share_done: float, episodes: int) -> None:
        if self.progress:
            self.progress(min(share_done, 1.0), episodes)

    def warn(self, message: str | None) -> None:
        if message:
            self.warnings.append(message)
            if self.on_warning:
                self.on_warning(message)


@dataclass(frozen=True)
class Outcome:
    """What a search leaves. Its episodes are in the workspace's `ranked_episodes`, under the columns of `_episodes`."""

    figures: dict[str, Any]
    """Columns of `_runs`: at least `episodes`, `candidates` and `threshold`."""
    stopped_by: str | None = None
    """The flag whose budget ran out."""
    advice: str = ""
    """Why it was stopped, and what to do."""


Job = Callable[[Workspace, Dataset, int], Outcome]
"""Searches the dataset's snapshot, given the MTD in the dataset's time units."""


def conduct(store: Store, dataset: str | None, request: Request, observer: Observer, job: Job) -> dict[str, Any]:
    """Returns the run's row as it was stored."""
    started_at, started = datetime.now(UTC), time.monotonic()
    with workspace(memory_limit=request.memory_limit, threads=request.threads) as work:
        with store.reading(work) as session:
            data = find_dataset(session, dataset)
            mtd = parse_mtd(request.mtd, data.time_unit)
            store.check_writable()
            snapshot.fetch(session, data, [*request.required_events, *request.exclude])
        outcome = job(work, data, mtd)
        record: dict[str, Any] = {name: _as_stored(value) for name, value in request.options.items()} | {
            "kind": request.kind,
            "dataset": data.dataset,
            "status": f"stopped: {outcome.stopped_by}" if outcome.stopped_by else "complete",
            "total_utility": data.total_utility,
            "mtd": mtd,
            "time_unit": data.time_unit,
            "started_at": started_at.replace(tzinfo=None),
            "seconds": time.monotonic() - started,
            "version": __version__,
            **outcome.figures,
        }
        run_id = _publish_patiently(lambda: runs.publish(store, work, data, record), record["seconds"], observer)
        if outcome.stopped_by:
            raise RunStoppedError(f"Run {run_id} was stopped: {outcome.advice}", run_id)
        observer.profile = work.profile.slowest_first()
    return record | {"run_id": run_id}


def _as_stored(value: object) -> object:
    return float(value) if isinstance(value, Fraction) else list(value) if isinstance(value, tuple) else value


def _publish_patiently(publish: Callable[[], int], seconds: float, observer: Observer) -> int:
    """A locked file is worth waiting for as long as it would take to search again."""
    give_up = time.monotonic() + seconds
    while True:
        try:
            return publish()
        except LockedError as locked:
            if (left := give_up - time.monotonic()) <= 0:
                raise
            observer.warn(f"{locked} The result of the search will wait another {math.ceil(left)} s.")
