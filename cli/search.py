"""The commands that make a run, one for each kind. Their flags are the options of its request."""

import contextlib
import inspect
from collections.abc import Callable
from dataclasses import MISSING
from pathlib import Path
from typing import Annotated, Any

import typer

import umepi_db
from umepi_db.core.choices import Format
from umepi_db.core.options import Option
from umepi_db.core.spelling import flag_of
from umepi_db.runs.kind import Kind

from .library import running
from .options import DEFAULT_DB, Db, Limit, Output, OutputFormat, option
from .output import Destination, table_lines
from .terminal import say, status_line, warn


def search_command(kind: Kind[Any]) -> Callable[..., None]:
    def command(
        *,
        dataset: Annotated[
            str | None, option("NAME", "Default: the only dataset, else the one called default.")
        ] = None,
        profile: Annotated[
            bool, typer.Option("--profile", help="Show the time, rows and calls of each SQL stage.")
        ] = False,
        format: OutputFormat = None,
        output: Output = None,
        limit: Limit = None,
        db: Db = DEFAULT_DB,
        **options: Any,
    ) -> None:
        run = _search_and_show(kind, db, format, output, limit, options | {"dataset": dataset})
        if profile:
            rows = [(cost.stage, f"{cost.seconds:.3f}", f"{cost.calls:,}", f"{cost.rows:,}") for cost in run.profile]
            say("", *table_lines(("stage", "seconds", "calls", "rows"), rows, (False, True, True, True)))

    *own, _ = inspect.signature(command).parameters.values()
    parameters = [*(_parameter(name, declared) for name, declared in kind.request.declared().items()), *own]
    vars(command)["__signature__"] = inspect.Signature(parameters)
    command.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    command.__name__, command.__doc__ = kind.name, kind.purpose
    return command


def _parameter(name: str, declared: Option) -> inspect.Parameter:
    flag = typer.Option(flag_of(name), *declared.aliases, metavar=declared.form.metavar, help=declared.help)
    if declared.is_argument:
        flag = typer.Argument(metavar=declared.form.metavar, help=declared.help)
    default = {MISSING: inspect.Parameter.empty, (): None}.get(declared.default, declared.default)
    annotation = Annotated[declared.form.typed_as, flag]  # type: ignore[name-defined]
    return inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=default, annotation=annotation)


def _search_and_show(
    kind: Kind[Any], db: Path, format: Format | None, output: Path | None, limit: int | None, options: dict[str, Any]
) -> "umepi_db.Run":
    destination = Destination.of(format, output, limit)
    with umepi_db.connect(db) as database, contextlib.ExitStack() as held_open:
        with status_line() as show:

            def progress(share: float, episodes: int) -> None:
                show(f"Searching: {share:.0%} done, {episodes:,} episodes so far")

            given = options | {"progress": progress, "on_warning": warn}
            run, answers = held_open.enter_context(running(database, kind, given))
        *introduction, verdict = str(run).split("\n")
        say(*introduction)
        if run.episode_count or destination.format != "table" or destination.path:
            destination.show(answers.episodes(run.run_id, destination.limit))
    say(verdict)
    return run
