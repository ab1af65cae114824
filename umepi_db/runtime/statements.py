"""Every statement goes through here, to be logged as it ran and to name its stage if it fails."""

import contextlib
import logging
import time
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import duckdb

Row = tuple[Any, ...]
Values = Sequence[object] | Mapping[str, object] | None

_LOG = logging.getLogger("umepi_db.sql")
_STAGE_NOTE = "In the stage "


def run_statement(connection: duckdb.DuckDBPyConnection, stage: str, sql: str, values: Values = None) -> list[Row]:
    with logged(stage, sql, values):
        return connection.execute(sql, values or None).fetchall()


@contextlib.contextmanager
def logged(stage: str, sql: str, values: Values = None) -> Iterator[None]:
    """For a statement that is run in another way, such as one whose rows are streamed."""
    started, ending = time.perf_counter(), "failed after"
    try:
        yield
        ending = "took"
    except duckdb.Error as error:
        error.add_note(_STAGE_NOTE + stage)
        raise
    finally:
        if _LOG.isEnabledFor(logging.DEBUG):
            bound = f"\n-- with {values!r}" if values else ""
            _LOG.debug("-- %s %s %.4f s%s\n%s;", stage, ending, time.perf_counter() - started, bound, sql)


def stage_of(error: BaseException) -> str | None:
    """The stage in which DuckDB raised this."""
    notes = (note for note in getattr(error, "__notes__", ()) if note.startswith(_STAGE_NOTE))
    return next((note.removeprefix(_STAGE_NOTE) for note in notes), None)
