"""Tables as bytes, so that they travel to another DuckDB without a shared file system."""

import contextlib
import uuid
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from umepi_db.runtime.executor import Executor
from umepi_db.runtime.templates import Query, Sql, identifier, render


@dataclass(frozen=True)
class PackedTable:
    parquet: bytes
    types: dict[str, str]

    @classmethod
    def of(cls, sql: Executor, rows: Sql, folder: Path) -> "PackedTable":
        """`rows` is a table, or a query in brackets."""
        relation = sql.connection.sql(f"FROM {rows}")
        types = dict(zip(relation.columns, map(str, relation.types), strict=True))
        with _file_in(folder) as path:
            columns = _cast({name: portable(kind) for name, kind in types.items()})
            sql.rows("runtime/parcels:pack", columns=columns, table=rows, path=str(path))
            return cls(path.read_bytes(), types)

    @contextlib.contextmanager
    def unpacked(self, folder: Path) -> Iterator[Query]:
        """A query for the rows, from a file that lasts as long as the `with`."""
        stage = "runtime/parcels:unpack"
        with _file_in(folder) as path:
            path.write_bytes(self.parquet)
            yield Query.of(stage, render(stage, columns=_cast(self.types), path=str(path)))


def portable(sql_type: str) -> Sql:
    """A type that Parquet holds exactly. It would round a HUGEINT."""
    return Sql(sql_type.replace("HUGEINT", "DECIMAL(38, 0)"))


@contextlib.contextmanager
def _file_in(folder: Path) -> Iterator[Path]:
    path = folder / f"{uuid.uuid4().hex}.parquet"
    try:
        yield path
    finally:
        path.unlink(missing_ok=True)


def _cast(types: dict[str, str]) -> Sql:
    return Sql(", ".join(f"{identifier(name)}::{kind} AS {identifier(name)}" for name, kind in types.items()))
