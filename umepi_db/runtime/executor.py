"""Runs the statements in `umepi_db.sql`, and times each as a named stage."""

import contextlib
import threading
import time
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any, Literal

import duckdb

from umepi_db.runtime.statements import Row as Row
from umepi_db.runtime.statements import Values, run_statement
from umepi_db.runtime.templates import Query, Sql, identifier, literal, parameter_names, render, storable

_USEFUL_OPTIMIZERS = (
    *("expression_rewriter", "empty_result_pullup", "unused_columns", "statistics_propagation"),
    *("common_subexpressions", "column_lifetime", "join_filter_pushdown", "top_n", "cte_inlining", "deliminator"),
)


@dataclass(frozen=True)
class StageTime:
    """What one SQL stage cost over a whole operation."""

    stage: str
    calls: int
    rows: int
    seconds: float


class Profile:
    def __init__(self) -> None:
        self._stages: dict[str, StageTime] = {}
        self._lock = threading.Lock()

    def add(self, cost: StageTime) -> None:
        with self._lock:
            if known := self._stages.get(cost.stage):
                cost = StageTime(
                    cost.stage, known.calls + cost.calls, known.rows + cost.rows, known.seconds + cost.seconds
                )
            self._stages[cost.stage] = cost

    def slowest_first(self) -> list[StageTime]:
        with self._lock:
            return sorted(self._stages.values(), key=lambda cost: -cost.seconds)


def set_if_known(
    connection: duckdb.DuckDBPyConnection, scope: Literal["GLOBAL", "SESSION"], **settings: object
) -> None:
    """Skips a setting that this release of DuckDB does not have."""
    for name, value in settings.items():
        with contextlib.suppress(duckdb.CatalogException):
            run_statement(connection, "settings", f"SET {scope} {name} = {literal(value)}")


def interrupt_each(cursors: Iterable[duckdb.DuckDBPyConnection]) -> None:
    """Their threads may close them meanwhile. An interrupt between two statements is lost, so callers repeat this."""
    for cursor in list(cursors):
        with contextlib.suppress(duckdb.Error):
            cursor.interrupt()


class Executor:
    """One connection, and the values that all of its statements share."""

    def __init__(self, connection: duckdb.DuckDBPyConnection, profile: Profile, /, **shared: object) -> None:
        self.connection = connection
        self.profile = profile
        self._shared = shared

    def sharing(self, **values: object) -> "Executor":
        return Executor(self.connection, self.profile, **self._shared | values)

    def on(self, connection: duckdb.DuckDBPyConnection, profile: Profile | None = None) -> "Executor":
        return Executor(connection, profile or self.profile, **self._shared)

    def render(self, stage: str, /, **values: object) -> Sql:
        return render(stage, **self._shared | values)

    def query(self, stage: str, /, **values: object) -> Query:
        return Query.of(stage, self.render(stage, **values))

    def rows(self, stage: str, /, **values: object) -> list[Row]:
        return self._execute(stage, values)

    def row(self, stage: str, /, **values: object) -> Row:
        (row,) = self.rows(stage, **values)
        return row

    def records(self, stage: str, /, **values: object) -> list[dict[str, Any]]:
        rows = self.rows(stage, **values)
        names = [column[0] for column in self.connection.description]
        return [dict(zip(names, row, strict=True)) for row in rows]

    def create(self, table: str, stage: str, /, **values: object) -> int:
        """Keep a query's result as a table, and return its number of rows."""
        return int(self._execute(stage, values, before=f"CREATE OR REPLACE TABLE {_table_name(table)} AS ")[0][0])

    def insert(self, table: str, stage: str, /, **values: object) -> int:
        return int(self._execute(stage, values, before=f"INSERT INTO {_table_name(table)} ")[0][0])

    def copy(self, table: str, rows: Sql) -> int:
        """Like `create`, from another table or a query in brackets."""
        return self.create(table, rows if isinstance(rows, Query) else Query.of("copy", f"FROM {rows}"))

    @contextlib.contextmanager
    def cursor(self) -> Iterator["Executor"]:
        """Another connection to the same DuckDB, for another thread."""
        with self.connection.cursor() as cursor:
            set_if_known(cursor, "SESSION", enable_progress_bar=False)
            yield self.on(cursor)

    def tune(self, **settings: object) -> None:
        """Settings that only make things faster, so that a DuckDB release without one of them still works."""
        set_if_known(self.connection, "GLOBAL", **settings)

    def plan_freely(self) -> None:
        self.tune(disabled_optimizers="")

    def plan_as_written(self) -> None:
        """Turns off most of DuckDB's optimizers, for a search.

        Joins then keep the sides that the SQL gives them (DuckDB cannot tell how many rows an unnest yields), no filter
        is pushed into a join (which would lose its perfect hash table), and small statements are planned faster.
        """
        known = self.execute("optimizers", "SELECT name FROM duckdb_optimizers()")
        self.tune(disabled_optimizers=",".join(name for (name,) in known if name not in _USEFUL_OPTIMIZERS))

    @property
    def threads(self) -> int:
        return int(self.execute("settings", "SELECT current_setting('threads')")[0][0])

    def drop(self, *tables: str) -> None:
        if tables:
            self.execute("drop", ";".join(f"DROP TABLE IF EXISTS {_table_name(table)}" for table in tables))

    def execute(self, stage: str, sql: str, values: Values = None) -> list[Row]:
        """For SQL that is put together in Python. `stage` names it in the log."""
        for value in values.values() if isinstance(values, Mapping) else values or ():
            if isinstance(value, str):
                storable(value)
        return run_statement(self.connection, stage, sql, values)

    def _execute(self, stage: str, values: dict[str, object], before: str = "", after: str = "") -> list[Row]:
        started = time.perf_counter()
        if isinstance(stage, Query):
            stage, text, parameters = stage.stage, Sql(stage), {}
        else:
            values = self._shared | values
            text, parameters = render(stage, **values), {name: values[name] for name in parameter_names(stage)}
        rows = self.execute(stage, before + text + after, parameters)
        self.profile.add(StageTime(stage, 1, rows[0][0] if before else len(rows), time.perf_counter() - started))
        return rows


def _table_name(table: str) -> Sql:
    return table if isinstance(table, Sql) else identifier(table)
