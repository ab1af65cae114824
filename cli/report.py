"""The `report` command."""

from pathlib import Path
from typing import Annotated

import umepi_db
from umepi_db.core.options import Group

from .options import DEFAULT_DB, Db, RunId, option, switch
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
    title: Annotated[str | None, option(Group.OUTPUT, "TEXT", "Give the page this heading.", "--title")] = None,
    unit: Annotated[
        str | None, option(Group.OUTPUT, "TEXT", "Show amounts in this unit, such as $, EUR or kg.", "--unit")
    ] = None,
    anonymous: Annotated[
        bool,
        switch(Group.OUTPUT, "--anonymous", "Leave the name of every sequence, such as a customer, out of the file."),
    ] = False,
    db: Db = DEFAULT_DB,
) -> None:
    """Write a run as one HTML page that works offline."""
    destination = Destination.of("table", output, None)
    with destination.deferred() as emit:
        umepi_db.connect(db).report(emit.path, run=run, title=title, unit=unit, anonymous=anonymous)
    if destination.path:
        say(f"Wrote the report to {output}. Open it in a browser.")
