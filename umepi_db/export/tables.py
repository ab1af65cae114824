"""A run's tables, copied into the workspace on their way out."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import duckdb

from umepi_db.core.errors import InputError
from umepi_db.core.spelling import mention, settings
from umepi_db.runtime.executor import Row
from umepi_db.runtime.statements import logged
from umepi_db.runtime.templates import identifier
from umepi_db.runtime.workspace import Workspace


@dataclass(frozen=True)
class ExportedTable:
    name: str
    """In the target."""
    staged: str
    """In the workspace."""
    rows: int

    def columns(self, work: Workspace) -> dict[str, duckdb.sqltypes.DuckDBPyType]:
        relation = work.connection.table(self.staged)
        return dict(zip(relation.columns, relation.types, strict=True))

    def batches(self, work: Workspace, size: int) -> Iterator[list[Row]]:
        """The rows, with every value as text, which loses no digit on the way. Lists become JSON."""
        texts = [
            f"{'to_json' if kind.id == 'list' else ''}({identifier(name)})::VARCHAR AS {identifier(name)}"
            for name, kind in self.columns(work).items()
        ]
        query = work.connection.table(self.staged).project(", ".join(texts)).sql_query()
        with logged("export", query):
            rows = work.connection.execute(query)
        while batch := rows.fetchmany(size):
            yield batch


def written_to(label: str, tables: Sequence[ExportedTable]) -> str:
    """The outcome of an export, for the journal."""
    names = ", ".join(table.name for table in tables)
    return (
        f"the table {names} was written to {label}"
        if len(tables) == 1
        else f"the tables {names} were written to {label}"
    )


def refuse_taken(label: str, taken: Sequence[str], *, replace: bool) -> None:
    if taken and not replace:
        raise InputError(
            f"{label} already has {', '.join(map(repr, taken))}. Overwrite with {settings(replace=True)}, or choose "
            f"other names with {mention('prefix')}."
        )
