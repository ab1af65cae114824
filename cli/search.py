"""The commands that make a run, one for each kind. Their flags are the options of its request."""

import contextlib
from collections.abc import Callable, Iterator
from dataclasses import MISSING
from pathlib import Path
from typing import Annotated, Any

import umepi_db
from umepi_db.core.errors import MissingMtdError, unspelled
from umepi_db.core.options import Group
from umepi_db.runs.kind import Kind

from .library import running
from .options import DEFAULT_DB, Db, Limit, Output, OutputFormat, declare_options, option, switch
from .output import Destination, table_lines
from .terminal import say, status_line, warn


def search_command(kind: Kind[Any]) -> Callable[..., None]:
    def command(
        *,
        dataset: str | None = None,
        format: OutputFormat = None,
        output: Output = None,
        limit: Limit = None,
        profile: Annotated[
            bool, switch(Group.GENERAL, "--profile", "Show the time, rows and calls of each SQL stage.")
        ] = False,
        db: Db = DEFAULT_DB,
        **options: Any,
    ) -> None:
        with _minding_the_mtd(kind, options):
            run = _search_and_show(kind, db, Destination.of(format, output, limit), options | {"dataset": dataset})
        if profile:
            rows = [(cost.stage, f"{cost.seconds:.3f}", f"{cost.calls:,}", f"{cost.rows:,}") for cost in run.profile]
            say("", *table_lines(("stage", "seconds", "calls", "rows"), rows, (False, True, True, True)))

    command.__annotations__["dataset"] = Annotated[str | None, option(Group.DATA, "NAME", kind.dataset_help)]
    declare_options(command, kind.request.declared())
    command.__name__, command.__doc__ = kind.name, f"{kind.purpose}\n\nThe result is shown, and stored as a run."
    return command


@contextlib.contextmanager
def _minding_the_mtd(kind: Kind[Any], options: dict[str, Any]) -> Iterator[None]:
    """A missing --mtd is named, and is a mistake of usage, also if something fails before one can be suggested."""
    try:
        yield
    except umepi_db.UmepiError as error:
        is_missing = options["mtd"] is None and kind.request.declared()["mtd"].default is MISSING
        if is_missing and not isinstance(error, MissingMtdError):
            raise umepi_db.InputError(
                f"{unspelled(error)} You also need --mtd, the longest that an episode may take."
            ) from error
        raise


def _search_and_show(kind: Kind[Any], db: Path, destination: Destination, options: dict[str, Any]) -> "umepi_db.Run":
    def name_dataset(name: str, datasets: int) -> None:
        if datasets > 1:
            advice = "" if options["dataset"] else " To choose another, give --dataset."
            say(f"Using the dataset {name!r}, one of {datasets:,} in this database.{advice}")

    with umepi_db.connect(db) as database, contextlib.ExitStack() as held_open:
        with status_line() as show:

            def progress(share: float, episodes: int) -> None:
                show(f"Searching: {share:.0%} done, {episodes:,} episodes so far")

            given = options | {"progress": progress, "on_warning": warn, "on_dataset": name_dataset}
            run, answers = held_open.enter_context(running(database, kind, given))
        *introduction, verdict = str(run).split("\n")
        say(*introduction)
        if run.episode_count or destination.format != "table" or destination.path:
            destination.show(answers.episodes(run.run_id, destination.limit))
    say(verdict)
    return run
