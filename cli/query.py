"""The commands that show what is stored: `sql`, `datasets`, `runs` and `rules`."""

import sys
from pathlib import Path
from typing import Annotated

import typer

import umepi_db
from umepi_db.core.options import Group

from .library import answers_of
from .options import DEFAULT_DB, Db, Limit, Output, OutputFormat, RunId, option, switch
from .output import Destination


def sql(
    query: Annotated[
        str | None,
        typer.Argument(
            metavar="[QUERY]", help="Run this SQL. Without it, the SQL comes from --file or from standard input."
        ),
    ] = None,
    file: Annotated[Path | None, option(Group.QUESTION, "FILE", "Read the SQL from this file.", "--file")] = None,
    write: Annotated[bool, switch(Group.GENERAL, "--write", "Allow statements that change the database.")] = False,
    format: OutputFormat = None,
    output: Output = None,
    limit: Limit = None,
    db: Db = DEFAULT_DB,
) -> None:
    """Run SQL on the events, the episodes and your own tables.

    The tables of the schema umepi, such as events, episodes and runs, need no prefix.
    """
    destination = Destination.of(format, output, limit)
    destination.show(answers_of(umepi_db.connect(db)).sql(_query_text(query, file), None, write=write))


def _query_text(query: str | None, file: Path | None) -> str:
    if query is not None and file:
        raise umepi_db.InputError("Give the SQL as an argument or with --file, not both.")
    if query is not None and query != "-":
        return query
    try:
        text = file.read_bytes() if file else b"" if sys.stdin.isatty() and not query else sys.stdin.buffer.read()
        return text.decode("utf-16" if text[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig")
    except OSError as error:
        raise umepi_db.InputError(f"Cannot read {file}: {error.strerror}.") from error
    except UnicodeDecodeError as error:
        raise umepi_db.InputError(f"The SQL in {file or 'standard input'} is not UTF-8 text.") from error


def datasets(format: OutputFormat = None, output: Output = None, db: Db = DEFAULT_DB) -> None:
    """List the datasets."""
    columns = ("dataset", "sequences", "time_points", "event_types", "total_utility", "time_unit")
    Destination.of(format, output, limit=0).show(answers_of(umepi_db.connect(db)).datasets(), columns)


def runs(format: OutputFormat = None, output: Output = None, db: Db = DEFAULT_DB) -> None:
    """List the runs.

    A table shows their main options, and the other formats hold all of them.
    """
    Destination.of(format, output, limit=0).show(answers_of(umepi_db.connect(db)).runs())


def rules(
    run: RunId = None,
    min_confidence: Annotated[
        str, option(Group.FILTER, "SHARE", "Keep only rules with at least this confidence, such as 60% or 0.6.")
    ] = "0",
    format: OutputFormat = None,
    output: Output = None,
    limit: Limit = None,
    db: Db = DEFAULT_DB,
) -> None:
    """Show how often the first steps of each episode are followed by the rest.

    The completion rate answers that. A run of mine has none, so measure its episodes with match --run first. The
    confidence is the episode's support divided by that of its first steps, which is often lower.
    """
    destination = Destination.of(format, output, limit)
    destination.show(answers_of(umepi_db.connect(db)).rules(run, min_confidence))
