"""Turns each way to give the groups into one table of cases. docs/compare.md defines them."""

import os
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from umepi_db.comparison import windows
from umepi_db.comparison.request import CompareRequest
from umepi_db.core.addresses import is_address
from umepi_db.core.durations import parse_length, parse_mtd, spell_duration
from umepi_db.core.errors import InputError
from umepi_db.core.spelling import mention
from umepi_db.core.wording import counted, listed
from umepi_db.runs.lifecycle import Job
from umepi_db.runs.repeats import if_it_repeats
from umepi_db.sources.given_times import read_time
from umepi_db.sources.groups import read_groups
from umepi_db.store import kept
from umepi_db.store.datasets import Dataset, check_is_still_there
from umepi_db.store.slices import fetch_kept_values
from umepi_db.store.snapshot import Snapshot
from umepi_db.tracing.signs import Watch

# Each group is compared with all the others, so the work and the evidence needed grow with their number.
MOST_GROUPS = 50
_LATEST = 2**63 - 1


@dataclass(frozen=True)
class Cases:
    """A summary of the table `cases` in the workspace."""

    groups: list[str]
    left_out: dict[str, int]
    """How many cases were left out for each reason. sql/comparison/cases.sql names the reasons."""
    usual_rate: float | None = None
    """For windows: the share of all times that an outcome follows within one."""


def watch_of(request: CompareRequest, data: Dataset) -> Watch | None:
    if request.window is None or request.outcome is None:
        return None
    return Watch(request.outcome, parse_length(request.window, data.time_unit, "window"))


def define(request: CompareRequest, job: Job) -> dict[str, Any]:
    """Fills `asked_cases`, unless they are windows. Returns the options that are stored in another form."""
    work, data = job.work, job.data
    if request.groups is not None:
        return {"groups": _define_by_groups(request, job)}
    if request.split is not None:
        work.create("asked_cases", "comparison/cases:of_split", split=read_time(work, data, request.split, "split"))
        return {}
    if watch := watch_of(request, data):
        return {"window": spell_duration(watch.window, data.time_unit)}
    if request.outcome is not None:
        job.observer.warn(if_it_repeats(job.snapshot, request.outcome, "this comparison looks only at the first time"))
    first, horizon = (
        None if value is None else parse_mtd(value, data.time_unit, keyword)
        for value, keyword in ((request.first, "first"), (request.horizon, "horizon"))
    )
    before = None if request.before is None else read_time(work, data, request.before, "before")
    yes, no = ("stays", "leaves") if request.outcome is None else (request.outcome, f"no {request.outcome}")
    sql = job.snapshot.sql.sharing(outcome=request.outcome, first=first, before=before, horizon=horizon, yes=yes, no=no)
    sql.create("milestones", "comparison/cases:milestones")
    sql.create("asked_cases", "comparison/cases:" + ("of_cut_off" if request.has_cut_off else "of_outcome"))
    durations = {"first": first, "horizon": horizon}
    return {name: None if units is None else spell_duration(units, data.time_unit) for name, units in durations.items()}


def _define_by_groups(request: CompareRequest, job: Job) -> str:
    work = job.work
    if kept_column := _kept_column_meant(request, job):
        return _define_by_kept_column(job, kept_column)
    columns = {part: getattr(request, f"{part}_column") for part in ("key", "group", "since", "until")}
    given = read_groups(work, job.store, job.data, request.groups, request.groups_table, columns)
    work.create("asked_cases", "comparison/cases:of_groups")
    for sequence, is_backwards in work.rows("comparison/cases:first_invalid", latest=_LATEST):
        if is_backwards:
            raise InputError(f"In {given.label}, a case of {sequence!r} ends before it starts. Check since and until.")
        raise InputError(
            f"In {given.label}, {sequence!r} has cases that overlap, so its events would count twice. Give it one row, "
            "or give each of its rows a `since` and an `until` that keep them apart."
        )
    if isinstance(request.groups, str | os.PathLike) and not is_address(name := os.fsdecode(request.groups)):
        return name
    return given.label  # an address may hold a password, and a frame has no name


def _kept_column_meant(request: CompareRequest, job: Job) -> str | None:
    """A file or a table of the same name comes first."""
    if not (isinstance(name := request.groups, str) and kept.called(name, job.data.kept)) or Path(name).exists():
        return None
    with job.store.reading(job.work) as session:
        if session.rows("comparison/cases:is_table", catalog=session.catalog, name=name):
            return None
    for option in request.given_for_groups:
        raise InputError(f"{name!r} is a kept column, so {mention(option)} does not apply to it.")
    return name


def _define_by_kept_column(job: Job, name: str) -> str:
    with job.store.reading(job.work) as session:
        check_is_still_there(session, job.data)
        column = fetch_kept_values(session, job.snapshot, name)
    job.work.create("given_groups", "comparison/cases:groups_of_lines")
    for sequence, one, other, mixed in job.work.rows("comparison/cases:first_mixed"):
        raise InputError(
            f"{column.name!r} cannot give the groups, because it changes within {counted(mixed, 'sequence')}: "
            f"{sequence!r} has both {one!r} and {other!r}. Give {mention('groups')} a table with one group for each "
            "sequence."
        )
    job.work.create("asked_cases", "comparison/cases:of_groups")
    return column.name


def resolve(request: CompareRequest, snapshot: Snapshot) -> Cases:
    """Fills `cases` and `empty_cases`, and refuses groups that cannot be compared."""
    work, usual_rate, left_out = snapshot.sql, None, dict[str, int]()
    if watch := watch_of(request, snapshot.data):
        usual_rate = windows.fill_cases(snapshot, watch)
    else:
        work.create("cases", "comparison/cases:cases", ignores_activity=request.ignore_activity)
        left_out = dict(work.rows("comparison/cases:left_out"))
    groups = [name for (name,) in work.rows("comparison/cases:group_names")]
    if not groups and "unknown_sequence" in left_out and left_out.keys() <= {"unknown_sequence", "no_group"}:
        theirs, ours = work.row("comparison/cases:examples")
        raise InputError(
            f"No key in {mention('groups')} is a sequence of the dataset. Its keys look like {theirs!r}, and the "
            f"dataset's like {ours!r}. Check {mention('key_column')} and {mention('dataset')}."
        )
    if len(groups) < 2:
        problem = f"Every case is in the group {groups[0]!r}" if groups else "No case has an event"
        raise InputError(f"{problem}, so there is nothing to compare. {_remedy(request, left_out)}")
    if len(groups) > MOST_GROUPS:
        raise InputError(
            f"There are {counted(len(groups), 'group')} ({listed(groups, most=3)}), and the most is {MOST_GROUPS}. "
            f"Check {mention('group_column')}, or merge them into a few."
        )
    work.create("empty_cases", "comparison/cases:empty")
    return Cases(groups, left_out, usual_rate)


def _remedy(request: CompareRequest, left_out: dict[str, int]) -> str:
    if request.groups is not None:
        return f"Check {mention('group_column')}, and that the keys and times of the other groups are in the dataset."
    if request.split is not None:
        return f"Give {mention('split')} a time that lies inside the data."
    if request.window is not None:
        return (
            f"No sequence has a stretch of {mention('window')} with no outcome in it or in the next. Try a shorter one."
        )
    if not request.has_cut_off:
        return (
            f"{mention('outcome')} needs sequences that never reach it, and others that do after some other event. For "
            f"an outcome that repeats, add {mention('window')}."
        )
    if "data_ends" in left_out:
        late = counted(left_out["data_ends"], "sequence")
        return f"The data ends too soon for {late}. Try an earlier cut-off or a shorter {mention('horizon')}."
    return f"Try another cut-off, or limit the time after it with {mention('horizon')}."
