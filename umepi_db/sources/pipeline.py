"""One load from start to end: read the sources, stage their rows, publish them."""

import dataclasses
import functools
from collections.abc import Callable, Mapping
from typing import Any

from umepi_db.core.errors import InputError, unspelled
from umepi_db.core.load_options import Options
from umepi_db.core.spelling import mention, settings
from umepi_db.runtime.workspace import Workspace, workspace
from umepi_db.sources.inputs import read_inputs
from umepi_db.sources.origins import are_small_files
from umepi_db.sources.progress import Report, reporting
from umepi_db.sources.readers.python_rows import SampledTable
from umepi_db.sources.roles import UnnamedRolesError
from umepi_db.sources.source import OpenQuestionError, SourceSummary
from umepi_db.sources.staging import Staged, Stager
from umepi_db.sources.summary import LoadSummary
from umepi_db.sources.values.zones import known_zone
from umepi_db.store import loading
from umepi_db.store.base import Store
from umepi_db.store.datasets import Dataset


@dataclasses.dataclass(frozen=True)
class _Given:
    """What to read, and how."""

    source: object
    utilities: object
    options: Options


def load(
    store: Store,
    *,
    source: object,
    utilities: object,
    dataset: str,
    replace: bool,
    append: bool,
    memory_limit: str | None,
    threads: int | None,
    progress: Callable[[str], None] | None,
    **how_to_read: Any,
) -> LoadSummary:
    options = Options.read(how_to_read)
    if not isinstance(dataset, str) or not dataset.strip():
        raise InputError(f"{mention('dataset')} takes a name, not {dataset!r}.")
    if replace and append:
        raise InputError(f"Give {settings(replace=True)} or {settings(append=True)}, not both.")
    target = loading.Target(dataset, replace, append)

    def trial(likely: Mapping[str, object], table: SampledTable) -> None:
        """Small files are read again in full. Anything else may be slow or readable only once, so its sample is."""
        if are_small_files(source) and (utilities is None or are_small_files(utilities)):
            given = _Given(source, utilities, options.adding(likely))
        else:
            given = _Given(table, None, table.options.adding(likely))
        with workspace(memory_limit=memory_limit, threads=threads) as work:
            _stage(work, store, target, given, lambda step: None)

    try:
        with (
            workspace(memory_limit=memory_limit, threads=threads) as work,
            reporting(work.connection, progress) as report,
        ):
            staged = _stage(work, store, target, _Given(source, utilities, options), report)
            report("Storing")
            stored, time_shift = loading.publish(store, work, target, staged.load)
    except UnnamedRolesError as lacking:
        from umepi_db.sources.suggestion import suggestion  # a load that works does not pay for the import

        raise suggestion(lacking, trial) from None
    except OpenQuestionError as question:
        raise InputError(unspelled(question)) from None
    return _summary(staged, stored, time_shift, options)


def _stage(work: Workspace, store: Store, target: loading.Target, given: _Given, report: Report) -> Staged:
    """Everything that a load does before it is stored."""
    options = given.options
    if options.timezone:
        options = dataclasses.replace(options, timezone=known_zone(work, options.timezone))
    store.check_writable()
    known = loading.dataset_to_extend(store, work, target)

    sources, price_list = read_inputs(work, store, given.source, given.utilities, options, report, known)
    stager = Stager(work, options, sources, price_list, report)
    return stager.stage(known, functools.partial(loading.fetch_held, store, work, known))


def _summary(staged: Staged, dataset: Dataset, time_shift: int, options: Options) -> LoadSummary:
    sources, remarks = staged.sources, staged.remarks
    first, last = staged.span
    notes = [_utility_note(sources[0], staged.price_list), *remarks.notes]
    if time_shift and isinstance(first, int) and isinstance(last, int):
        first, last = first + time_shift, last + time_shift
        notes.append(f"The lines follow on from the dataset's last time, {time_shift}.")
    if staged.load.restates:
        notes.append("Returns took back sales of earlier loads. Stored runs keep the data that they were mined on.")
    if options.returns == "net" and "quantity" in sources[0].columns and not staged.netting:
        notes.append("There are no returns to net.")
    if key := sources[0].likely_sequence:
        remarks.warnings.append(
            f"Column {key!r} looks like a customer, a machine or a case, but all rows were loaded as one sequence, so "
            f"a pattern can mix the events of several. To keep them apart, load again with {settings(sequence=key)} "
            f"and {settings(replace=True)}."
        )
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
        warnings=tuple(dict.fromkeys(remarks.warnings)),
        loss_rows=staged.coded.loss_rows,
        loss_utility=staged.coded.loss_utility,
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
