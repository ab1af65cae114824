"""What every kind of run goes through: read the dataset, search it with the store closed, publish the result."""

import functools
import math
import threading
import time
from collections.abc import Callable
from contextlib import AbstractContextManager
from dataclasses import dataclass, field
from datetime import UTC, datetime
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from umepi_db.core.errors import InputError, LockedError, RunStoppedError, unspelled
from umepi_db.core.occurrence_rule import OccurrenceRule
from umepi_db.core.slices import Slice
from umepi_db.core.version import __version__
from umepi_db.runs.budgets import crew_within
from umepi_db.runs.request import Request
from umepi_db.runs.stored import StoredRun
from umepi_db.runtime.executor import StageTime
from umepi_db.runtime.workspace import Workspace
from umepi_db.store import runs
from umepi_db.store.base import Store
from umepi_db.store.datasets import Dataset
from umepi_db.store.slices import fetch_slice
from umepi_db.store.snapshot import Snapshot

if TYPE_CHECKING:
    from umepi_db.tracing.crew import Crew, Hire


@dataclass
class Observer:
    """What a caller hears of a run while it goes. Its warnings are not yet spelled for a reader."""

    progress: Callable[[float, int], None] | None
    on_warning: Callable[[str], None] | None
    on_dataset: Callable[[str, int], None] | None = None
    """Called before the search with the name of its dataset, and the number of datasets that there are."""
    warnings: list[str] = field(default_factory=list)
    profile: list[StageTime] = field(default_factory=list)
    _thread: int = field(default_factory=threading.get_ident)

    def advance(self, share_done: float, episodes: int) -> None:
        if self.progress and threading.get_ident() == self._thread:  # the caller does not expect other threads
            self.progress(min(share_done, 1.0), episodes)

    def warn(self, message: str | None) -> None:
        if message:
            self.warnings.append(message)
            if self.on_warning:
                self.on_warning(message)


@dataclass(frozen=True)
class Job:
    """What a search is given."""

    store: Store
    """It is closed, and should be opened only for a moment."""
    snapshot: Snapshot
    rule: OccurrenceRule
    source: StoredRun | None
    """The run that this one builds on."""
    observer: Observer
    started: float
    """When the run began, by `time.monotonic`."""
    crew: "Callable[[], AbstractContextManager[Crew]]"
    """For a search that traces. The timeout runs from when it is entered."""

    @property
    def work(self) -> Workspace:
        return self.snapshot.work

    @property
    def data(self) -> Dataset:
        return self.snapshot.data


@dataclass(frozen=True)
class SearchResult:
    """What a search leaves. Its episodes are in the workspace's `ranked_episodes`, under the columns of `_episodes`."""

    episodes: int
    candidates: int
    figures: dict[str, Any] = field(default_factory=dict)
    """The kind's own figures of the run."""
    options: dict[str, Any] = field(default_factory=dict)
    """The options that are stored otherwise than they were given."""
    tables: dict[str, str] = field(default_factory=dict)
    """For further tables of the store, the workspace's table with this run's rows."""
    stopped_by: str | None = None
    """The keyword of the option whose budget ran out."""
    advice: str = ""
    """Why it was stopped, and what to do."""


Search = Callable[[Job], SearchResult]


def run_and_store(
    store: Store,
    work: Workspace,
    dataset: str | None,
    kind: str,
    request: Request,
    search: Search,
    observer: Observer,
    hire: "Hire | None",
) -> runs.RunRow:
    """Returns the run as it was stored. The workspace is left fit for reading the answer."""
    started_at, started = datetime.now(UTC), time.monotonic()
    with store.reading(work) as session:
        data, source = request.basis(session, dataset)
        if not data.time_points:
            raise InputError(f"Dataset {data.dataset!r} holds no event: returns have taken back all its sales.")
        if request.mtd is None and not source:
            from umepi_db.runs.mtd_advice import missing_mtd  # only this mistake pays for the import

            raise missing_mtd(session, data)
        if observer.on_dataset:
            observer.on_dataset(data.dataset, session.row("store/datasets:count")[0])
        rule = OccurrenceRule.settle(request.options, data.time_unit, source.row if source else None)
        request.check_fits(rule, data)
        store.check_writable()
        snapshot = fetch_slice(session, data, Slice.settle(request.options, source.row if source else {}))
        session.fetch("source_facts", "store/datasets:has_amounts", **vars(data))  # should the run need a copy
    data = snapshot.data
    observer.warn(snapshot.warning)
    snapshot.check_has(request.named_events)
    crew = functools.partial(crew_within, work, request.timeout, hire)
    result = search(Job(store, snapshot, rule, source, observer, started, crew))
    options = {name: _as_stored(vars(rule).get(name, value)) for name, value in request.options.items()}
    record: runs.RunRow = {
        "kind": kind,
        "dataset": data.dataset,
        "status": f"stopped: {result.stopped_by.replace('_', '-')}" if result.stopped_by else "complete",
        "episodes": result.episodes,
        "candidates": result.candidates,
        "total_utility": data.total_utility,
        "time_unit": data.time_unit,
        "started_at": started_at.replace(tzinfo=None),
        "seconds": time.monotonic() - started,
        "version": __version__,
        "options": options | vars(data.slice) | result.options,
        "figures": result.figures,
    }
    tables = result.tables | ({"_episodes": "ranked_episodes"} if result.episodes else {})
    run = _publish_patiently(lambda: runs.publish(store, snapshot, record, tables), record["seconds"], observer)
    if result.stopped_by:
        raise RunStoppedError(f"Run {run['run_id']} was stopped: {result.advice}", run["run_id"])
    observer.profile = work.profile.slowest_first()
    work.plan_freely()
    return run


def _as_stored(value: object) -> object:
    return float(value) if isinstance(value, Fraction) else list(value) if isinstance(value, tuple) else value


def _publish_patiently(publish: Callable[[], runs.RunRow], seconds: float, observer: Observer) -> runs.RunRow:
    """A locked file is worth waiting for as long as it would take to search again."""
    give_up = time.monotonic() + seconds
    while True:
        try:
            return publish()
        except LockedError as locked:
            if (left := give_up - time.monotonic()) <= 0:
                raise
            observer.warn(f"{unspelled(locked)} The result of the search will wait another {math.ceil(left)} s.")
