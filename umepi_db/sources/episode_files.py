"""Reads the column of episodes from a file that was given to `match`."""

from collections.abc import Sequence
from pathlib import Path

from umepi_db.core.load_options import Options
from umepi_db.core.spelling import either
from umepi_db.runtime.workspace import Workspace
from umepi_db.sources.caller import Caller
from umepi_db.sources.columns import Roles, Table, Wanted, find, missing_column, only
from umepi_db.sources.origins import read_table


def read_column(work: Workspace, path: Path, name: str) -> list[str]:
    """The column of that name as text, in the order of the rows."""
    read_table(work, [path], Options(), _EpisodeColumn(name))
    return [text for (text,) in work.rows("sources/episode_files")]


class _EpisodeColumn(Wanted):
    caller = Caller(either("match", "match()"), "episodes", '{"episode": "A -> B"}')
    table = "episode_cells"

    def __init__(self, name: str) -> None:
        self._name, self.kinds = name, {"episode": "name"}

    def fit(self, columns: Sequence[str]) -> int:
        return int(bool(find(self._name, columns)))

    def choose(self, table: Table) -> Roles:
        if not (found := find(self._name, table.names)):
            fix = "Give that name to the column of episodes, or write one episode on each line of a .txt file."
            raise missing_column(table.label, self._name, table.names, fix)
        return {"episode": (only(table.label, self._name, found),)}
