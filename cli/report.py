"""The `report` command."""

from pathlib import Path
from typing import Annotated

import umepi_db
from umepi_db.core.options import Group

from .options import DEFAULT_DB, Db, RunId, option
from .output import Destination
from .terminal import say


def report(
    output: Annotated[
        Path,
        option(
            Group.OUTPUT,
            "FILE",
            "Write the page to this file, or with - to standard output. It is required.",
            "--output",
            "-o",
        ),
    ],
    run: RunId = None,
    db: Db = DEFAULT_DB,
) -> None:
    """Write a run as one HTML page that works offline."""
    destination = Destination.of("table", output, None)
    with destination.deferred() as emit:
        umepi_db.connect(db).report(emit.path, run=run)
    if destination.path:
        say(f"Wrote the report to {output}. Open it in a browser.")
