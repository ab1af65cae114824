"""The `load` command."""

from typing import Annotated

import typer

import umepi_db

from .options import DEFAULT_DB, Db, MemoryLimit, Threads, option
from .terminal import say, status_line, warn


def load(
    sources: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="[SOURCE]...",
            help="CSV, Parquet, JSON, xlsx or SPMF files, globs, - for stdin, or a DuckDB file, a SQLite file or a "
            "postgresql:// URL. With none, --table or --query reads from --db.",
        ),
    ] = None,
    dataset: Annotated[str, option("NAME", "The dataset to store the events as.")] = "default",
    time: Annotated[str | None, option("COLUMN", "Integers, dates or timestamps. Default: time.")] = None,
    event: Annotated[str | None, option("COLUMN", "What happened. Default: event.")] = None,
    sequence: Annotated[str | None, option("COLUMN", "The customer, machine or visit. Default: sequence.")] = None,
    quantity: Annotated[str | None, option("COLUMN", "How many. Default: quantity, else 1.")] = None,
    unit_utility: Annotated[str | None, option("COLUMN", "The value of one. Default: unit_utility, else 1.")] = None,
    utility: Annotated[str | None, option("COLUMN", "The value of the whole row. Default: utility.")] = None,
    utilities: Annotated[str | None, option("FILE", "A table of each event's unit utility.")] = None,
    time_unit: Annotated[
        str | None, option("UNIT", "second, minute, hour, day, week or month: times in one unit are simultaneous.")
    ] = None,
    table: Annotated[str | None, option("NAME", "The table or view to read from a database.")] = None,
    query: Annotated[str | None, option("SQL", "The query to read from a database.")] = None,
    input_format: Annotated[
        str | None, option("FORMAT", "csv, tsv, parquet, json, jsonl, xlsx, spmf, duckdb or sqlite.")
    ] = None,
    encoding: Annotated[str | None, option("NAME", "The text encoding, such as cp1252 or shift_jis.")] = None,
    delimiter: Annotated[str | None, option("CHAR", "The character between fields, or tab.")] = None,
    decimal: Annotated[str | None, option("CHAR", "The decimal mark: a point or a comma.")] = None,
    time_format: Annotated[
        str | None,
        option(
            "FORMAT",
            "day-first, month-first, integer, excel, epoch, epoch_ms, epoch_us, epoch_ns, or a pattern "
            "such as '%d/%m/%Y'.",
        ),
    ] = None,
    timezone: Annotated[
        str | None, option("ZONE", "The zone of days, and of times without an offset. Default: UTC.")
    ] = None,
    sheet: Annotated[str | None, option("NAME", "The sheet of a workbook, by name or by number from 1.")] = None,
    skip_bad_rows: Annotated[bool, typer.Option("--skip-bad-rows", help="Set unreadable rows aside.")] = False,
    replace: Annotated[bool, typer.Option("--replace", help="Start the dataset anew if it exists.")] = False,
    append: Annotated[bool, typer.Option("--append", help="Add to the dataset if it exists.")] = False,
    memory_limit: MemoryLimit = None,
    threads: Threads = None,
    db: Db = DEFAULT_DB,
) -> None:
    """Read events from files or a database into a dataset."""
    with umepi_db.connect(db) as database, status_line() as show:
        summary = database.load(
            sources,
            dataset=dataset,
            time=time,
            event=event,
            sequence=sequence,
            quantity=quantity,
            unit_utility=unit_utility,
            utility=utility,
            utilities=utilities,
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
            replace=replace,
            append=append,
            memory_limit=memory_limit,
            threads=threads,
            progress=show,
        )
    say(*str(summary).split("\n"))
    for warning in summary.warnings:
        warn(warning)
