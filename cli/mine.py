"""The `mine` and `discover` commands. Their flags are those of `Request`."""

import inspect
from collections.abc import Callable
from dataclasses import MISSING
from pathlib import Path
from typing import Annotated, Any

import typer

import umepi_db
from umepi_db.core.checks import flag_of
from umepi_db.core.choices import Format, RunKind
from umepi_db.core.request import Option, options_of

from .library import answers_of
from .options import DEFAULT_DB, Db, Limit, Output, OutputFormat, option
from .output import Destination, table_lines
from .terminal import say, status_line, warn

_SUMMARIES: dict[RunKind, str] = {
    "mine": "Find the high-utility episodes of a dataset and store them as a run.",
    "discover": "Pick a short list of valuable episodes that beat chance, and store it as a run.",
}


def search_command(kind: RunKind) -> Callable[..., None]:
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
    parameters = [*(_parameter(name, declared) for name, declared in options_of(kind).items()), *own]
    vars(command)["__signature__"] = inspect.Signature(parameters)
    command.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    command.__name__, command.__doc__ = kind, _SUMMARIES[kind]
    return command


def _parameter(name: str, declared: Option) -> inspect.Parameter:
    flag = typer.Option(flag_of(name), *declared.aliases, metavar=declared.form.metavar, help=declared.help)
    default = {MISSING: inspect.Parameter.empty, (): None}.get(declared.default, declared.default)
    annotation = Annotated[declared.form.typed_as, flag]  # type: ignore[name-defined]
    return inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=default, annotation=annotation)


def _search_and_show(
    kind: RunKind, db: Path, format: Format | None, output: Path | None, limit: int | None, options: dict[str, Any]
) -> "umepi_db.Run":
    from umepi_db.results.preview import episode_columns
    from umepi_db.runtime.workspace import one_workspace

    destination = Destination.of(format, output, limit)
    with umepi_db.connect(db) as database, one_workspace():
        with status_line() as show:
            run: umepi_db.Run = getattr(database, kind)(
                **options,
                progress=lambda share, episodes: show(f"Searching: {share:.0%} done, {episodes:,} episodes so far"),
                on_warning=warn,
            )
        if run.episode_count or destination.format != "table" or destination.path:
            destination.show(answers_of(database).episodes(run.run_id, destination.limit), episode_columns(kind))
    say(*str(run).split("\n"))
    return run
