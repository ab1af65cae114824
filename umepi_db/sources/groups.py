"""Reads a table of groups as `load` reads events, so that its keys and times match the dataset's."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from umepi_db.core.addresses import is_address
from umepi_db.core.errors import InputError
from umepi_db.core.load_options import Options
from umepi_db.core.spelling import either, mention
from umepi_db.runtime.templates import Sql
from umepi_db.runtime.workspace import Workspace
from umepi_db.sources.caller import Caller
from umepi_db.sources.columns import Roles, Table, Wanted, find, missing_column, only
from umepi_db.sources.given_times import read_times
from umepi_db.sources.origins import label_of, origins_of, read_table
from umepi_db.sources.readers.frames import is_frame
from umepi_db.sources.source import SourceSummary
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
    name = os.fsdecode(given) if isinstance(given, str | os.PathLike) else None
    if name is not None and _is_a_table(name, store, work):
        origins, options, keyword = list[object]([store]), Options(table=name), "groups"
    else:
        is_workbook = name is not None and name.lower().endswith(_WORKBOOKS)
        options = Options(sheet=table) if is_workbook else Options(table=table)
        origins, keyword = origins_of(given), "groups_table"
    if not origins:
        raise InputError(f"The list of sources for {mention('groups')} is empty.")
    sources = read_table(work, origins, options, _GroupColumns(columns, data, keyword), zone=data.timezone)
    if not (rows := sum(source.rows for source in sources)):
        raise InputError(f"{sources[0].label} has no rows. Check {mention('groups')}.")
    for source_id, row, problem in work.rows("sources/groups:first_malformed"):
        raise InputError(f"{sources[source_id].place(row)} {problem}. Correct it.")
    _read_limits(work, data, sources)
    work.create("given_groups", "sources/groups:given", has_keys="key" in sources[0].columns)
    work.drop("group_cells", "group_limits")
    # A run stores this label as its option `groups`, where "the frame" says enough.
    return GivenGroups(label_of(origins[0]) if is_frame(origins[0]) else sources[0].label, rows)


def _is_a_table(name: str, store: Store, work: Workspace) -> bool:
    """A file of that name comes first. Anything that looks like a path is taken for one, so that its error fits."""
    if name == "-" or is_address(name) or Path(name).expanduser().exists() or any(mark in name for mark in "/\\*@"):
        return False
    if "." not in name:
        return True
    with store.reading(work) as session:
        return bool(session.rows("sources/groups:is_schema", name=name.split(".")[0].strip('"')))


def _read_limits(work: Workspace, data: Dataset, sources: Sequence[SourceSummary]) -> None:
    """Fills `times` with the values of `since` and `until`."""

    def place_of(text: str) -> str:
        source_id, row, role = work.row("sources/groups:place_of_limit", text=text)
        return f"{sources[source_id].place(row)}, column {sources[source_id].columns[role]!r}"

    if work.create("group_limits", "sources/groups:limits"):
        read_times(work, data, Sql("group_limits"), dict(enumerate(sources)), place_of)
    else:
        work.create("times", "sources/groups:no_times")


class _GroupColumns(Wanted):
    table = "group_cells"

    def __init__(self, named: Mapping[str, str | None], data: Dataset, keyword: str) -> None:
        """`keyword` is that of the option which chooses a table or a sheet."""
        self._named, self._dataset_key, self._needs_key = named, data.sequence_column, data.sequences > 1
        self.kinds = {"key": "key", "group": "name", "since": "time", "until": "time"}
        name, example = either("compare --groups", "`compare(groups=)`"), '{"sequence": "C1", "group": "new"}'
        self.caller = Caller(name, "groups", example, {"table": keyword, "sheet": keyword})

    def _candidates(self, columns: Sequence[str]) -> dict[str, list[int]]:
        usual = {"key": ("sequence", self._dataset_key), "group": ("group", "group_name")}
        found = {}
        for role, given in self._named.items():
            names = [given] if given else filter(None, usual.get(role, (role,)))
            found[role] = next(filter(None, (find(name, columns) for name in names)), [])
        return found

    def fit(self, columns: Sequence[str]) -> int:
        return min(2, sum(map(bool, self._candidates(columns).values())))

    def choose(self, table: Table) -> Roles:
        label, columns, found = table.label, table.names, self._candidates(table.names)
        for role, given in self._named.items():
            if given and not found[role]:
                raise missing_column(label, given, columns, f"Check {mention(role + '_column')}.")
        for role in ("key", "group") if self._needs_key else ("group",):
            spare = [at for at in range(len(columns)) if not any(at in places for places in found.values())]
            if not found[role] and len(spare) != 1:  # the one column that is left needs no particular name
                usual = self._dataset_key or "sequence" if role == "key" else "group"
                raise missing_column(
                    label, usual, columns, f"Name the column of the {role}s with {mention(role + '_column')}."
                )
            found[role] = found[role] or spare
        return {role: (only(label, columns[at[0]], at),) for role, at in found.items() if at}
