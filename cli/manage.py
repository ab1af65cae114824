"""The `export` and `drop` commands."""

from typing import Annotated, Any

import umepi_db
from umepi_db.core.choices import Format
from umepi_db.core.options import Group
from umepi_db.core.wording import counted
from umepi_db.runs.limits import Limits

from .library import answers_of
from .options import DEFAULT_DB, Db, Output, Prefix, Replace, RunId, Schema, declare_options, option, switch
from .output import Destination
from .terminal import say, warn


def export(
    *,
    run: RunId = None,
    format: Annotated[
        Format | None,
        option(Group.OUTPUT, None, "Write this format. The default goes by the name of --output, or else is csv."),
    ] = None,
    output: Output = None,
    to: Annotated[
        str | None,
        option(
            Group.TARGET, "TARGET", "Write the run's tables to a DuckDB file, a SQLite file or a postgresql:// URL."
        ),
    ] = None,
    schema: Schema = None,
    prefix: Prefix = None,
    replace: Replace = False,
    occurrences: Annotated[
        bool, switch(Group.TARGET, "--occurrences", "Write a table of all occurrences too.")
    ] = False,
    features: Annotated[
        bool,
        switch(Group.OUTPUT, "--features", "Write a row for each sequence, with a column of counts for each episode."),
    ] = False,
    db: Db = DEFAULT_DB,
    **limits: Any,
) -> None:
    """Write a run's episodes to a file, or its tables to another database."""
    database = umepi_db.connect(db)
    if to is None and schema is None and prefix is None and not occurrences:
        answers, checked = answers_of(database), Limits.read(limits)
        Destination.of(format, output, 0, "csv").show(
            answers.features(run, checked) if features else answers.episodes(run)
        )
        return
    written = database.export(
        output,
        run=run,
        format=format,
        to=to,
        schema=schema,
        prefix=prefix,
        replace=replace,
        occurrences=occurrences,
        features=features,
        **limits,
    )
    say_written(written, to or "")


declare_options(export, Limits.declared())


def say_written(written: dict[str, int], target: str) -> None:
    from umepi_db.export.run import target_label

    tables = ", ".join(f"{table} ({counted(rows, 'row')})" for table, rows in written.items())
    say(f"Wrote {tables} to {target_label(target)}.")


def drop(
    dataset: Annotated[str | None, option(Group.DATA, "NAME", "Remove this dataset. Its runs stay.")] = None,
    run: Annotated[int | None, option(Group.DATA, "ID", "Remove this run.")] = None,
    with_runs: Annotated[bool, switch(Group.DATA, "--with-runs", "Remove the dataset's runs too.")] = False,
    db: Db = DEFAULT_DB,
) -> None:
    """Remove a dataset or a run."""
    runs = umepi_db.connect(db).drop(dataset=dataset, run=run, with_runs=with_runs)
    if dataset is None:
        if with_runs:
            warn("--with-runs has no effect beside --run. It goes with --dataset.")
        say(f"Dropped run {run}.")
    elif with_runs or not runs:
        say(f"Dropped the dataset {dataset!r}" + (f" and {counted(len(runs), 'run')}." if runs else "."))
    else:
        say(
            f"Dropped the dataset {dataset!r}. It leaves {counted(len(runs), 'run')} ({', '.join(map(str, runs))}), "
            "and the events behind each stay in the file until you drop it with --run."
        )
