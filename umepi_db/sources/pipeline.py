"""One load from start to end: read the sources, stage their rows, publish them."""

import dataclasses
import functools
from collections.abc import Callable, Collection, Mapping
from contextlib import AbstractContextManager
from typing import Any, cast

from umepi_db.core.checks import time_text
from umepi_db.core.errors import InputError, unspelled
from umepi_db.core.load_options import Options
from umepi_db.core.spelling import mention, settings
from umepi_db.runtime.failures import explained_failures
from umepi_db.runtime.scratch import scratch_folder
from umepi_db.runtime.workspace import Workspace, workspace
from umepi_db.sources.columns import MissingColumnError
from umepi_db.sources.inputs import read_inputs
from umepi_db.sources.origins import are_small_files, readable_twice
from umepi_db.sources.preview import table_of
from umepi_db.sources.progress import Report, reporting
from umepi_db.sources.readers.python_rows import SampledTable
from umepi_db.sources.refresh import about_overlap
from umepi_db.sources.remembered import Reading, about_lost_amounts
from umepi_db.sources.roles import EventColumns, UnnamedRolesError
from umepi_db.sources.source import OpenQuestionError, SourceSummary
from umepi_db.sources.staging import Staged, Stager
from umepi_db.sources.summary import LoadSummary
from umepi_db.sources.values.zones import known_zone
from umepi_db.store import loading
from umepi_db.store.appending import RepeatedContentError
from umepi_db.store.base import Store
from umepi_db.store.datasets import Dataset


def load(
    store: Store,
    *,
    source: object,
    utilities: object,
    dataset: str,
    replace: bool,
    append: bool,
    replace_since: object,
    memory_limit: str | None,
    threads: int | None,
    progress: Callable[[str], None] | None,
    **how_to_read: Any,
) -> LoadSummary:
    reading = Reading(source, utilities, Options.read(how_to_read))
    given = {*Options.given_in(how_to_read), *["utilities"] * (utilities is not None)}
    loader = _Loader(store, _target(dataset, replace, append, replace_since), memory_limit, threads, progress)
    try:
        return loader.append(reading, given) if append else loader.load(reading)
    except OpenQuestionError as question:
        raise InputError(unspelled(question)) from None


def _target(dataset: str, replace: bool, append: bool, replace_since: object) -> loading.Target:
    if not isinstance(dataset, str) or not dataset.strip():
        raise InputError(f"{mention('dataset')} takes a name, not {dataset!r}.")
    if replace and append:
        raise InputError(f"Give {settings(replace=True)} or {settings(append=True)}, not both.")
    if replace_since is not None and not append:
        raise InputError(
            f"{mention('replace_since')} replaces a part of a dataset, so it needs {settings(append=True)}."
        )
    since = None if replace_since is None else time_text(replace_since, "replace_since")
    return loading.Target(dataset, replace, append, since)


@dataclasses.dataclass(frozen=True)
class _Loader:
    store: Store
    target: loading.Target
    memory_limit: str | None
    threads: int | None
    progress: Callable[[str], None] | None

    def append(self, own: Reading, given: Collection[str]) -> LoadSummary:
        """An append that works by its own flags must keep the meaning that it had before datasets remembered theirs."""
        with self._workspace() as work:
            known = loading.dataset_to_extend(self.store, work, self.target)
        if not known:
            return self.load(own)
        own = own.keeping_as(known)
        remembered = own.as_remembered(known, given)
        if self.target.replace_since is not None or remembered.remembered == own.remembered:
            return self.load(remembered)
        with explained_failures(), scratch_folder() as folder:
            sources = readable_twice(own.source, folder)
            if own.options.keep:  # kept columns came with the memory, so here that goes first
                try:
                    return self.load(remembered, sources)
                except MissingColumnError:
                    if summary := self._if_it_loads(own, sources):
                        return summary
                    raise
            return self._if_it_loads(own, sources) or self.load(remembered, sources)

    def _if_it_loads(self, reading: Reading, copies: list[object]) -> LoadSummary | None:
        try:
            return self.load(reading, copies, suggests=False)
        except RepeatedContentError:
            raise
        except InputError:
            return None

    def load(self, reading: Reading, copies: list[object] | None = None, *, suggests: bool = True) -> LoadSummary:
        """`copies` stand in for the sources of the reading."""
        remembered, reading = reading.as_json(), dataclasses.replace(reading, source=copies or reading.source)
        try:
            with self._workspace() as work, reporting(work.connection, self.progress) as report:
                staged = self._stage(work, reading, report, suggests=suggests)
                report("Storing")
                stored, fitted = loading.publish(self.store, work, self.target, staged.load, remembered)
        except UnnamedRolesError as lacking:
            from umepi_db.sources.suggestion import suggestion  # a load that works does not pay for the import

            raise suggestion(lacking, functools.partial(self._trial, reading)) from None
        return _summary(staged, stored, fitted, reading, self.target)

    def _trial(self, reading: Reading, likely: Mapping[str, object], table: SampledTable) -> list[str]:
        """Small files are read again in full. Anything else may be slow or readable only once, so its sample is."""
        if are_small_files(reading.source) and (reading.utilities is None or are_small_files(reading.utilities)):
            reading = dataclasses.replace(reading, options=reading.options.adding(likely))
        else:
            reading = Reading(table, None, table.options.adding(likely))
        with self._workspace() as work:
            staged = self._stage(work, reading, lambda step: None)
        return table_of(staged.first_rows, staged.load.timeline.time_unit)

    def _stage(self, work: Workspace, reading: Reading, report: Report, *, suggests: bool = True) -> Staged:
        """Everything that a load does before it is stored."""
        options, store = reading.options, self.store
        if options.timezone:
            options = dataclasses.replace(options, timezone=known_zone(work, options.timezone))
        reading.check_has_prices()
        store.check_writable()
        known = loading.dataset_to_extend(store, work, self.target)
        wanted = EventColumns(options, reading.utilities is not None, reading.remembered, suggests)
        sources, price_list = read_inputs(work, store, reading.source, reading.utilities, wanted, report, known)
        return Stager(work, options, sources, price_list, report).stage(store, self.target, known)

    def _workspace(self) -> AbstractContextManager[Workspace]:
        return workspace(memory_limit=self.memory_limit, threads=self.threads)


def _summary(
    staged: Staged, dataset: Dataset, fitted: loading.Fitted, reading: Reading, target: loading.Target
) -> LoadSummary:
    sources, remarks, options = staged.sources, staged.remarks, reading.options
    (first, last), first_rows = staged.span, staged.first_rows
    notes = [_utility_note(sources[0], staged.price_list), *remarks.notes]
    if fitted.time_shift and isinstance(first, int) and isinstance(last, int):
        first, last = first + fitted.time_shift, last + fitted.time_shift
        first_rows = tuple(row | {"time": cast(int, row["time"]) + fitted.time_shift} for row in first_rows)
        notes.append(f"The lines follow on from the dataset's last time, {fitted.time_shift}.")
    if fitted.restated_lines and target.replace_since is None:
        notes.append("Returns took back sales of earlier loads. Stored runs keep the data that they were mined on.")
    elif staged.load.has_netted and dataset.loads > 1 and target.replace_since is not None:
        notes.append("Returns were netted again, so the sales from before that time are up to date too.")
    if options.returns == "net" and "quantity" in sources[0].columns and not staged.netting:
        notes.append("There are no returns to net.")
    warnings = [
        *remarks.warnings,
        sources[0].about_sequence,
        about_lost_amounts(dataset, reading, sources[0]),
        about_overlap(fitted, staged.load.timeline, sources[0], first),
    ]
    is_refresh = target.replace_since is not None
    return LoadSummary(
        dataset=dataset.dataset,
        sources=tuple(source.label for source in sources),
        columns=dict(sources[0].columns),
        rows=staged.rows,
        set_aside=staged.coded.set_aside,
        first_time=first,
        last_time=last,
        time_unit=dataset.time_unit,
        timezone=dataset.timezone,
        sequences=dataset.sequences,
        time_points=dataset.time_points,
        event_types=dataset.event_types,
        total_utility=dataset.total_utility,
        notes=tuple(dict.fromkeys(filter(None, notes))),
        warnings=tuple(dict.fromkeys(filter(None, warnings))),
        loss_rows=staged.coded.loss_rows,
        loss_utility=staged.coded.loss_utility,
        kept={column.name: column.holds for column in dataset.kept},
        replaced_lines=fitted.replaced_lines if is_refresh else None,
        replaced_utility=fitted.replaced_utility if is_refresh else None,
        first_rows=first_rows,
        **staged.netting,
    )


def _utility_note(source: SourceSummary, price_list: SourceSummary | None) -> str | None:
    if price_list:
        return f"Unit utilities are column {price_list.columns['unit_utility']!r} of {price_list.label!r}."
    if "utility" in source.columns or "unit_utility" in source.columns:
        return None
    if "quantity" in source.columns:
        return "There is no utility or unit utility, so an event's utility is its quantity."
    return "There is no utility, so each event counts 1 and episodes are mined by frequency."
