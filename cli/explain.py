"""The `explain` command."""

import itertools
from typing import TYPE_CHECKING, Annotated

import typer

import umepi_db
from umepi_db.core.choices import OccurrenceUtility
from umepi_db.core.wording import amount, counted

from .library import answers_of
from .options import DEFAULT_DB, Db, Limit, Output, OutputFormat, RunId, option
from .output import Destination, table_lines

if TYPE_CHECKING:
    from umepi_db.results.explain import Explained


def explain(
    episode: Annotated[str, typer.Argument(metavar="EPISODE", help='Such as "{A, D} -> B", mined or not.')],
    run: RunId = None,
    dataset: Annotated[str | None, option("NAME", "Look in this dataset as it is now, not in a run's data.")] = None,
    mtd: Annotated[str | None, option("D", "Default: that of the run.", "--mtd", "--max-duration")] = None,
    occurrence_utility: Annotated[OccurrenceUtility | None, typer.Option(help="Default: that of the run.")] = None,
    format: OutputFormat = None,
    output: Output = None,
    limit: Limit = None,
    db: Db = DEFAULT_DB,
) -> None:
    """Show where an episode occurs, and what each of its events adds."""
    destination, answers = Destination.of(format, output, limit), answers_of(umepi_db.connect(db))
    with (
        destination.deferred() as emit,
        answers.explain(episode, run=run, dataset=dataset, mtd=mtd, occurrence_utility=occurrence_utility) as explained,
    ):
        if destination.format != "table":
            destination.render(explained.contributions, emit)
            emit.notes.extend(_summary(explained))
            return
        shown = min(explained.support, destination.limit or explained.support)
        emit.lines([*_summary(explained), *(_details(explained, shown) if shown else ())])
        if shown < explained.support:
            emit.notes.append(
                f"Showing {shown:,} of {explained.support:,} occurrences. See more with --limit or --format."
            )


def _summary(explained: "Explained") -> list[str]:
    from umepi_db.core.durations import spell_duration

    data = explained.dataset
    share = f" ({100 * explained.utility / data.total_utility:.4g}% of all)" if data.total_utility else ""
    return [
        explained.episode,
        f"utility {amount(explained.utility)}{share}, support {explained.support:,}, "
        f"in {counted(explained.sequences, 'sequence')} of {data.dataset!r} "
        f"(MTD {spell_duration(explained.mtd, data.time_unit)}, {explained.occurrence_utility})",
    ]


def _details(explained: "Explained", occurrences: int) -> list[str]:
    totals = [(str(step), event, amount(utility)) for step, event, utility in explained.event_totals()]
    rows = []
    for (number, sequence, total), members in itertools.groupby(
        explained.first_contributions(occurrences), lambda row: row[:3]
    ):
        lead = (str(number), sequence, amount(total))
        for (_, time), events in itertools.groupby(members, lambda row: row[3:5]):
            rows.append((*lead, time, ", ".join(f"{event} ({amount(utility)})" for *_, event, utility in events)))
            lead = ("", "", "")
    headings, is_number = ["occurrence", "sequence", "utility", "time", "events"], [True, False, True, False, False]
    kept = [0, 1, 2, 3, 4] if any(row[1] for row in rows) else [0, 2, 3, 4]
    return [
        "",
        *table_lines(("step", "event", "utility"), totals, (True, False, True)),
        "",
        *table_lines(
            [headings[i] for i in kept], [[row[i] for i in kept] for row in rows], [is_number[i] for i in kept]
        ),
    ]
