"""The `load` method of `Database`."""

from collections.abc import Callable
from typing import TYPE_CHECKING

from umepi_db._with_store import WithStore
from umepi_db._workspace import workspace

if TYPE_CHECKING:
    from umepi_db.sources.summary import LoadSummary


class Loading(WithStore):
    def load(
        self,
        source: object = None,
        *,
        dataset: str = "default",
        time: str | None = None,
        event: str | None = None,
        sequence: str | None = None,
        quantity: str | None = None,
        unit_utility: str | None = None,
        utility: str | None = None,
        utilities: object = None,
        time_unit: str | None = None,
        table: str | None = None,
        query: str | None = None,
        input_format: str | None = None,
        encoding: str | None = None,
        delimiter: str | None = None,
        decimal: str | None = None,
        time_format: str | None = None,
        timezone: str | None = None,
        sheet: str | None = None,
        skip_bad_rows: bool = False,
        replace: bool = False,
        append: bool = False,
        memory_limit: str | None = None,
        threads: int | None = None,
        progress: Callable[[str], None] | None = None,
    ) -> "LoadSummary":
        """Read events into a dataset. The keywords mirror the flags of `umepi-db load`.

        `source` is a path, a glob, a `postgresql://` URL, an open file, a polars, pandas or Arrow frame, a DuckDB
        relation, or a list of those. With none, `table` or `query` reads from this database. `utilities` is one such
        source. `progress` is called with a line of text as the load goes on, also from another thread.
        A load that fails changes nothing.
        """
        # Imported here, so that the other commands do not pay for it at start-up.
        from umepi_db.sources.options import Options
        from umepi_db.sources.pipeline import run_load
        from umepi_db.sources.progress import reporting
        from umepi_db.store.loading import Target

        options = Options(
            time=time,
            event=event,
            sequence=sequence,
            quantity=quantity,
            unit_utility=unit_utility,
            utility=utility,
            time_unit=time_unit,
            table=table,
            query=query,
            input_format=input_format,
            encoding=encoding,
            delimiter=delimiter,
            decimal=decimal,
            time_format=time_format,
            timezone=timezone,
            sheet=sheet,
            skip_bad_rows=skip_bad_rows,
        ).checked()
        target = Target(dataset, replace, append)
        with (
            workspace(memory_limit=memory_limit, threads=threads) as work,
            reporting(work.connection, progress) as report,
        ):
            return run_load(work, self._store, target, source, utilities, options, report)
