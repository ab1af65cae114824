"""The entry point of the Python API. Each command of the CLI is a thin call of the method of its name."""

import os
import re
from pathlib import Path
from typing import TYPE_CHECKING, Self, cast

import duckdb

from umepi_db._choices import Format, OccurrenceUtility
from umepi_db._errors import InputError
from umepi_db._loading import Loading
from umepi_db._mining import Mining
from umepi_db._workspace import explained_failures, open_connection, workspace
from umepi_db.mining.quantities import Duration, Number
from umepi_db.results import formats, stored
from umepi_db.results.explain import Episode, Explanation, explain
from umepi_db.results.result import reading
from umepi_db.results.run import Run
from umepi_db.results.user_sql import Parameters, user_query
from umepi_db.store import runs
from umepi_db.store.base import Store
from umepi_db.store.connection import ConnectionStore
from umepi_db.store.datasets import find_dataset
from umepi_db.store.file import FileStore

if TYPE_CHECKING:
    import polars


class Database(Loading, Mining):
    """Datasets and runs in one DuckDB database. Get one from `connect`."""

    def __init__(self, database: str | os.PathLike[str] | duckdb.DuckDBPyConnection | None = None) -> None:
        self._owned: duckdb.DuckDBPyConnection | None = None
        self._open_store: Store | None
        if database is None or database == ":memory:":
            database = self._owned = open_connection(temp_directory="")
        elif not isinstance(database, duckdb.DuckDBPyConnection) and hasattr(database, "from_query"):
            database = self._owned = cast(duckdb.DuckDBPyConnection, database).cursor()  # a wrapper, such as dbt's
        if isinstance(database, duckdb.DuckDBPyConnection):
            with explained_failures():
                self._open_store = ConnectionStore(database)
        elif isinstance(database, str | os.PathLike):
            if re.match(r"\w{2,}:/|.*\bpassword *=", os.fsdecode(database)):  # never echoed: it may hold a password
                raise InputError("--db takes a DuckDB file. A server is a SOURCE of `load`, or the --to of `export`.")
            self._open_store = FileStore(Path(database))
        else:
            raise InputError(f"connect() takes a path or a DuckDB connection, not {type(database).__name__}.")

    @property
    def _store(self) -> Store:
        if self._open_store is None:
            raise InputError("This database has been closed.")
        return self._open_store

    def sql(self, query: str, parameters: Parameters = None, *, write: bool = False) -> "polars.DataFrame":
        """Run SQL in which the public relations need no prefix. `parameters` belong to the last statement."""
        import polars

        with user_query(self._store, query, parameters, write=write) as result:
            return result.frame() if result else polars.DataFrame()

    def datasets(self) -> "polars.DataFrame":
        with stored.datasets(self._store) as result:
            return result.frame()

    def runs(self) -> "polars.DataFrame":
        with stored.runs(self._store) as result:
            return result.frame()

    def run(self, run: int | None = None) -> Run:
        """A stored run; by default the latest complete one."""
        with reading(self._store) as session:
            return Run(self._store, runs.find_run(session, run, complete=False))

    def rules(self, *, run: int | None = None, min_confidence: Number = 0) -> "polars.DataFrame":
        """Each split of each episode of a run, most confident first."""
        with stored.rules(self._store, run, min_confidence) as result:
            return result.frame()

    def explain(
        self,
        episode: Episode,
        *,
        run: int | None = None,
        dataset: str | None = None,
        mtd: Duration | None = None,
        occurrence_utility: OccurrenceUtility | None = None,
    ) -> Explanation:
        """Any episode's utility, support and minimal occurrences, on a run's data or on a dataset as it is now."""
        with explain(
            self._store, episode, run=run, dataset=dataset, mtd=mtd, occurrence_utility=occurrence_utility
        ) as explained:
            return explained.explanation()

    def export(
        self,
        output: str | os.PathLike[str] | None = None,
        *,
        run: int | None = None,
        format: Format | None = None,
        to: str | os.PathLike[str] | None = None,
        schema: str | None = None,
        prefix: str | None = None,
        replace: bool = False,
        occurrences: bool = False,
    ) -> dict[str, int]:
        """Write a run's episodes to the file `output`, or its tables `to` a database. Returns the rows of each."""
        if to is not None and output is None and format is None:
            from umepi_db.export.run import export_run  # only this method pays for the import

            with reading(self._store) as session:
                run_id = runs.find_run(session, run)["run_id"]
            return export_run(
                self._store, run_id, to, replace=replace, schema=schema, prefix=prefix, occurrences=occurrences
            )
        if output is None or to is not None or schema is not None or prefix is not None or occurrences:
            raise InputError(
                "Export either episodes to a file (--output, --format) or tables to a database (--to, --schema)."
            )
        with stored.episodes(self._store, run) as result:
            formats.write(result, format or formats.format_for(Path(output), "csv"), Path(output))
            return {"episodes": result.count()}

    def report(self, output: str | os.PathLike[str], *, run: int | None = None) -> None:
        """Write a run as one HTML page that works offline."""
        from umepi_db.report.page import write_report  # only this method pays for the import

        write_report(self._store, output, run)

    def drop(self, *, dataset: str | None = None, run: int | None = None, with_runs: bool = False) -> list[int]:
        """Remove one run, or one dataset. A dataset's runs stay, with the data they need, unless `with_runs`.

        Returns the run, or the dataset's runs.
        """
        if (dataset is None) == (run is None):
            raise InputError("Say what to drop: either --dataset NAME or --run ID.")
        with workspace() as work:
            with self._store.reading(work) as session:  # so that a mistake creates no store
                runs.find_run(session, run, complete=False) if dataset is None else find_dataset(session, dataset)
            with self._store.writing(work) as session:
                if dataset is None:
                    return [runs.drop_run(session, run)]
                return runs.drop_dataset(session, dataset, with_runs=with_runs)

    def close(self) -> None:
        """Discard an in-memory database. A connection that the caller passed in stays open."""
        self._open_store = None
        if self._owned:
            self._owned.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()


def connect(database: str | os.PathLike[str] | duckdb.DuckDBPyConnection | None = None) -> Database:
    """Use a DuckDB file, an open DuckDB connection, or with no argument a new in-memory database."""
    return Database(database)
