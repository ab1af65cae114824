"""Reads a table of groups, one column or a single time as `load` would, so that keys and times match the dataset's.

The readers know only the roles of events. So the key is read as the sequence, the group as the event, `since` as the
time and `until` as the label.
"""

import os
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from umepi_db.core.errors import InputError
from umepi_db.core.load_options import Options
from umepi_db.core.spelling import mention
from umepi_db.runtime.postgres import is_address
from umepi_db.runtime.workspace import Workspace
from umepi_db.sources import cells
from umepi_db.sources.inputs import read_side_table
from umepi_db.sources.roles import GroupColumns
from umepi_db.sources.source import Remarks, SourceSummary
from umepi_db.sources.values.amounts import read_numbers
from umepi_db.sources.values.times import Clock, TimeReader
from umepi_db.store.base import Store
from umepi_db.store.datasets import Dataset

_WORKBOOKS = (".xlsx", ".xlsm", ".xlsb", ".xls", ".ods")


@dataclass(frozen=True)
class GivenGroups:
    """Describes the table `given_groups`."""

    label: str
    rows: int


def read_groups(
    work: Workspace, store: Store, data: Dataset, given: object, table: str | None, columns: Mapping[str, str | None]
) -> GivenGroups:
    """`columns` holds the names that the user gave for `key`, `group`, `since` and `until`."""
    options = Options(table=table)
    if isinstance(given, str | os.PathLike):
        name = os.fsdecode(given)
        if _is_a_table(name, store, work):
            given, options = store, Options(table=name)
        elif name.lower().endswith(_WORKBOOKS):
            options = Options(sheet=table)
    wanted = GroupColumns(columns, data.sequence_column, needs_key=data.sequences > 1)
    try:
        sources = read_side_table(work, given, options, wanted, data.timezone)
    except InputError as error:
        raise InputError(
            error.message.replace(mention("table"), mention("groups_table")).replace(
                mention("sheet"), mention("groups_table")
            )
        ) from None
    by_id = {source.source_id: source for source in sources}
    if not (rows := sum(source.rows for source in sources)):
        raise InputError(f"{sources[0].label} has no rows.")
    for source_id, row, problem in work.rows("sources/groups:first_malformed"):
        raise InputError(f"{by_id[source_id].place(row)} {problem}. Correct it.")
    work.create("group_cells", "sources/groups:cells")
    work.rows("sources/groups:limits_as_times")
    _read_times(work, data, by_id, f"The times in {sources[0].label}")
    work.create("given_groups", "sources/groups:given", has_keys="sequence" in sources[0].columns)
    return GivenGroups(sources[0].label, rows)


def read_column(work: Workspace, path: Path, name: str) -> list[str]:
    """One column of a file, as text."""
    try:
        read_side_table(work, path, Options(), GroupColumns({"group": name}, None, needs_key=False), None)
    except InputError as error:
        raise InputError(error.message.removesuffix(f" Check {mention('group_column')}.")) from None
    return [text for (text,) in work.rows("sources/groups:column")]


def read_time(work: Workspace, data: Dataset, text: str, keyword: str) -> int:
    """In the dataset's time units. A time inside one of them counts as its start."""
    cells.create_tables(work)
    work.insert("cells", "sources/groups:one_time", text=text)
    flag = mention(keyword)
    _read_times(work, data, {0: SourceSummary(0, flag, {"time": flag}, 1, 0)}, flag)
    (time,) = work.row("sources/groups:only_time")
    if time is None:
        raise _unreadable(data, flag, text)
    return int(time)


def _is_a_table(name: str, store: Store, work: Workspace) -> bool:
    """A file of that name comes first. Anything that looks like a path is taken for one, so that its error fits."""
    if name == "-" or is_address(name) or Path(name).expanduser().exists() or any(mark in name for mark in "/\\*@"):
        return False
    if "." not in name:
        return True
    with store.reading(work) as session:
        return bool(session.rows("sources/groups:is_schema", name=name.split(".")[0].strip('"')))


def _read_times(work: Workspace, data: Dataset, sources: Mapping[int, SourceSummary], subject: str) -> None:
    """Fills `times` from the cells."""
    if not (examples := work.rows("sources/groups:any_time")):
        work.create("times", "sources/groups:no_times")
        return
    options, remarks = Options(time_format=None if data.time_unit else "integer"), Remarks()
    times = TimeReader(work, options, sources, remarks)
    try:
        times.read_spellings()
        read_numbers(work, options, sources, remarks)
        times.settle(Clock(data.time_unit, data.timezone))
    except InputError:  # their advice names flags of `load`
        raise _unreadable(data, subject, examples[0][0]) from None
    for (text,) in work.rows("sources/groups:first_unreadable"):
        raise _unreadable(data, subject, text)


def _unreadable(data: Dataset, subject: str, text: str) -> InputError:
    form = "a date or a timestamp, such as 2024-01-31 or 2024-01-31T09:30" if data.time_unit else "a whole number"
    return InputError(f"{subject}: cannot read {text[:60]!r} as a time of {data.dataset!r}. Write {form}.")
