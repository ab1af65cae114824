"""Options that several commands share."""

from pathlib import Path
from typing import Annotated, Any

import typer

from umepi_db.core.choices import Format

DEFAULT_DB = Path("episodes.duckdb")

Db = Annotated[Path, typer.Option("--db", envvar="UMEPI_DB", metavar="PATH", help="The DuckDB database.")]
RunId = Annotated[int | None, typer.Option("--run", metavar="ID", help="The run. Default: the latest complete one.")]
MemoryLimit = Annotated[
    str | None, typer.Option(metavar="SIZE", help="DuckDB's memory budget, such as 2GB. The rest spills to disk.")
]
Threads = Annotated[int | None, typer.Option(metavar="N", help="Threads to use. Default: one for each core.")]
OutputFormat = Annotated[
    Format | None, typer.Option("--format", help="Default: what the name of --output says, else a table.")
]
Output = Annotated[Path | None, typer.Option("--output", "-o", metavar="FILE", help="Write here, not to stdout.")]
Limit = Annotated[
    int | None, typer.Option(metavar="N", min=0, max=10**9, help="Rows that a table shows; 0 for all. Default: 20.")
]
Schema = Annotated[str | None, typer.Option(metavar="NAME", help="The schema in the target. Default: its own default.")]
Prefix = Annotated[str | None, typer.Option(metavar="TEXT", help="The start of each table's name. Default: umepi_.")]
Replace = Annotated[bool, typer.Option("--replace", help="Overwrite tables that the target already has.")]


def option(metavar: str, help: str, *names: str) -> Any:
    return typer.Option(*names, metavar=metavar, help=help)
