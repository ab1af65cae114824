"""Options that several commands share."""

from pathlib import Path
from typing import Annotated

import typer

DEFAULT_DB = Path("episodes.duckdb")

Db = Annotated[Path, typer.Option("--db", envvar="UMEPI_DB", metavar="PATH", help="The DuckDB database.")]
RunId = Annotated[int | None, typer.Option("--run", metavar="ID", help="The run. Default: the latest complete one.")]
MemoryLimit = Annotated[
    str | None, typer.Option(metavar="SIZE", help="DuckDB's memory budget, such as 2GB. The rest spills to disk.")
]
Threads = Annotated[int | None, typer.Option(metavar="N", help="Threads to use. Default: one for each core.")]
