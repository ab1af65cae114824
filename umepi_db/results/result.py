"""The answer to one question, held in a temporary table until it has been turned into a frame or a file."""

import contextlib
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from umepi_db.core.labels import Labels
from umepi_db.results.columns import ColumnType
from umepi_db.runs.kind import Phrase
from umepi_db.runtime.executor import Executor
from umepi_db.runtime.statements import logged
from umepi_db.runtime.templates import Sql, identifier
from umepi_db.runtime.workspace import Workspace, workspace
from umepi_db.store.base import Session, Store

if TYPE_CHECKING:
    import polars

TABLE = Sql("temp.main._umepi_result")


@dataclass(frozen=True)
class Result:
    session: Executor
    event_names: Sql | None = None
    """A query for all event names of the data, where the result is a run's episodes."""
    whole_count: int | None = None
    """The full number of rows, if the table may hold only the first few."""
    warning: str | None = None
    note: str | None = None
    """What to say under a table."""
    shown: tuple[str | Phrase, ...] | None = None
    """The columns that a table shows, where that is not all of them."""
    labels: Labels = field(default_factory=Labels)
    """What a table shows in place of the events."""
    kept_column: str | None = None
    """A column of the user's own. A table shows it as it is, even if it has the name of one of ours."""

    @property
    def columns(self) -> dict[str, ColumnType]:
        relation = self.session.connection.sql(f"FROM {TABLE}")
        return dict(zip(relation.columns, relation.types, strict=True))

    def count(self) -> int:
        if self.whole_count is not None:
            return self.whole_count
        return int(self.session.execute("result", f"SELECT count(*) FROM {TABLE}")[0][0])

    def frame(self) -> "polars.DataFrame":
        import polars  # slow to import, and no command needs it

        # polars cannot import Arrow's intervals, which may count months. It gets durations, with 30 days a month.
        intervals = [name for name, column_type in self.columns.items() if column_type.id == "interval"]
        selected = [
            f"epoch_us({identifier(name)}) AS {identifier(name)}" if name in intervals else identifier(name)
            for name in self.columns
        ]
        with logged("result", query := f"SELECT {', '.join(selected)} FROM {TABLE}"):
            frame = polars.DataFrame(self.session.connection.sql(query))
        return frame.cast({name: polars.Duration("us") for name in intervals})


def hold(session: Executor, query: str) -> Result:
    """Runs a query and keeps its rows. A connection holds one result at a time, so this replaces any earlier one."""
    session.execute("result", f"CREATE OR REPLACE TEMPORARY TABLE {TABLE} AS {query}")
    return Result(session)


@contextlib.contextmanager
def reading(store: Store, work: Workspace | None = None) -> Iterator[Session]:
    with contextlib.nullcontext(work) if work else workspace() as opened, store.reading(opened) as session:
        yield session
