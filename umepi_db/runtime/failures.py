"""Tells failures of the machine from those of the data, and says what to do about them."""

import contextlib
import re
from collections.abc import Iterator

import duckdb

from umepi_db.core.errors import ResourceError
from umepi_db.core.journal import keeping_a_journal
from umepi_db.core.spelling import either, mention
from umepi_db.runtime.statements import stage_of


def is_disk_full(error: BaseException) -> bool:
    return bool(re.search("No space left|quota exceeded|File too large|max_temp_directory_size", str(error)))


def is_out_of_memory(error: BaseException) -> bool:
    return isinstance(error, duckdb.OutOfMemoryException | MemoryError) or "could not allocate" in first_line(error)


def is_about_the_input(error: duckdb.Error) -> bool:
    """Whether the data or the query is to blame, and not a lack of memory or disk, or an interruption."""
    is_stopped = isinstance(error, duckdb.InterruptException | duckdb.FatalException)
    return not (is_stopped or is_disk_full(error) or is_out_of_memory(error))


@contextlib.contextmanager
def explained_failures() -> Iterator[None]:
    """Turn failures of DuckDB and of the operating system into errors that say what to do.

    A KeyboardInterrupt gets a note for each thing that was stored before it.
    """
    with keeping_a_journal():
        try:
            yield
        except BrokenPipeError:
            raise
        except RuntimeError as error:
            if str(error) == "Query interrupted":  # how DuckDB passes on Ctrl-C
                raise KeyboardInterrupt from None
            raise
        except (duckdb.Error, OSError, MemoryError) as error:
            raise ResourceError(_explain(error)) from error


def _explain(error: Exception) -> str:
    cause = first_line(error)
    if is_disk_full(error):
        return f"The disk is full ({cause}). Free some space, or point TMPDIR at a larger disk for scratch files."
    if is_out_of_memory(error):
        return f"Out of memory ({cause}). Raise {mention('memory_limit')}, or lower {mention('threads')}."
    if stage := stage_of(error):
        log = either("--verbose", "the logger 'umepi_db' at level DEBUG")
        return f"DuckDB failed in the stage {stage}: {cause} ({log} shows the statement)."
    return cause


def whole_message(error: Exception) -> str:
    """On one line, and without the excerpt of the statement that DuckDB adds."""
    return " ".join(str(error).split("\n\nLINE ")[0].split())


def first_line(error: BaseException) -> str:
    """DuckDB's messages go on with SQL excerpts and tuning hints that are not the user's."""
    return (str(error).strip() or type(error).__name__).splitlines()[0]
