"""The `load` command. Its flags for how to read are those of `Options`."""

import dataclasses
import inspect
from typing import Annotated, Any

import typer

import umepi_db
from umepi_db.core.checks import flag_of
from umepi_db.core.load_options import Options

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
    *,
    dataset: Annotated[str, option("NAME", "The dataset to store the events as.")] = "default",
    utilities: Annotated[str | None, option("FILE", "A table of each event's unit utility.")] = None,
    replace: Annotated[bool, typer.Option("--replace", help="Start the dataset anew if it exists.")] = False,
    append: Annotated[bool, typer.Option("--append", help="Add to the dataset if it exists.")] = False,
    memory_limit: MemoryLimit = None,
    threads: Threads = None,
    db: Db = DEFAULT_DB,
    **options: Any,
) -> None:
    """Read events from files or a database into a dataset."""
    with umepi_db.connect(db) as database, status_line() as show:
        summary = database.load(
            sources,
            dataset=dataset,
            utilities=utilities,
            replace=replace,
            append=append,
            memory_limit=memory_limit,
            threads=threads,
            progress=show,
            **options,
        )
    say(*str(summary).split("\n"))
    for warning in summary.warnings:
        warn(warning)


def _parameter(declared: dataclasses.Field[Any]) -> inspect.Parameter:
    form = declared.metadata["form"]
    flag = typer.Option(flag_of(declared.name), metavar=form.metavar, help=declared.metadata["help"])
    annotation = Annotated[form.typed_as, flag]  # type: ignore[name-defined]
    return inspect.Parameter(
        declared.name, inspect.Parameter.KEYWORD_ONLY, default=declared.default, annotation=annotation
    )


def _declare_options() -> None:
    """Typer reads a command's signature, so `**options` is spelled out there."""
    sources, dataset, *others, _ = inspect.signature(load).parameters.values()
    parameters = [sources, dataset, *map(_parameter, dataclasses.fields(Options)), *others]
    vars(load)["__signature__"] = inspect.Signature(parameters)
    load.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}


_declare_options()
