"""The `explain` command."""

import functools
import itertools
from operator import itemgetter
from typing import TYPE_CHECKING, Annotated

import typer

import umepi_db
from umepi_db.core.choices import OccurrenceUtility
from umepi_db.core.durations import spell_duration
from umepi_db.core.episode_text import format_episode
from umepi_db.core.options import Group
from umepi_db.core.wording import amount, counted, rough_duration, rough_range, roughly, with_share
from umepi_db.runs.request import OCCURRENCE_UTILITY_HELP

from .library import answers_of
from .options import DEFAULT_DB, DatasetNow, Db, Limit, Output, OutputFormat, RunId, option
from .output import Destination, table_lines
from .terminal import say

if TYPE_CHECKING:
    from umepi_db.results.explain import Explained


def explain(
    episode: Annotated[
        str | None,
        typer.Argument(
            metavar="[EPISODE]",
            help='Give an episode_id of the run, such as 3, or write any episode: "{A, D} -> B", or "A + D → B" as in '
            "a report. If an event has that very name, the event is meant.",
        ),
    ] = None,
    episode_id: Annotated[
        int | None,
        option(Group.QUESTION, "ID", "Explain this episode of the run. Use it where events are named by numbers too."),
    ] = None,
    run: RunId = None,
    dataset: DatasetNow = None,
    mtd: Annotated[
        str | None,
        option(
            Group.QUESTION,
            "D",
            "An occurrence may take this long, such as 30d. The default is that of the run, if there is one.",
            "--mtd",
            "--max-duration",
        ),
    ] = None,
    occurrence_utility: Annotated[
        OccurrenceUtility | None,
        option(Group.METHOD, None, f"{OCCURRENCE_UTILITY_HELP} The default is that of the run, or else earliest."),
    ] = None,
    by: Annotated[
        str | None,
        option(
            Group.QUESTION,
            "COLUMN",
            "Show how the lines behind the episode are spread over this column, such as the store. It must have been "
            "loaded with --keep.",
        ),
    ] = None,
    format: OutputFormat = None,
    output: Output = None,
    limit: Limit = None,
    db: Db = DEFAULT_DB,
) -> None:
    """Show where an episode occurs, and what each of its events adds."""
    asked = episode if episode_id is None else episode_id
    if asked is None or None not in (episode, episode_id):
        raise umepi_db.InputError(
            'Name one episode: by its episode_id, as text such as "A -> B", or with --episode-id.'
        )
    destination, answers = Destination.of(format, output, limit), answers_of(umepi_db.connect(db))
    with (
        destination.deferred() as emit,
        answers.explain(
            asked, run=run, dataset=dataset, mtd=mtd, occurrence_utility=occurrence_utility, by=by
        ) as explained,
    ):
        if explained.note:
            say(explained.note)
        if destination.format != "table" or by:
            summary = _summary(explained)
            destination.render(explained.breakdown() or explained.contributions, emit)
            emit.notes.extend(summary)
            return
        shown = min(explained.support, destination.limit or explained.support)
        events = _event_table(explained) if shown or explained.lift is not None else []
        emit.lines(
            [
                *_summary(explained),
                *events,
                *_order_table(explained),
                *(_occurrence_table(explained, shown) if shown else ()),
            ]
        )
        if shown < explained.support:
            emit.notes.append(
                f"Showing {shown:,} of {explained.support:,} occurrences. See more with --limit or --format."
            )


def _summary(explained: "Explained") -> list[str]:
    data, rule = explained.dataset, explained.rule
    spell = functools.partial(spell_duration, time_unit=data.time_unit)
    lines = [
        *dict.fromkeys([explained.episode, explained.labels.in_episode(explained.episode)]),
        f"utility {with_share(explained.utility, data.total_utility)}, support {explained.support:,}, "
        f"in {counted(explained.sequences, 'sequence')} of {data.described} "
        f"(MTD {spell(rule.mtd)}, {rule.occurrence_utility}){rule.about_steps(spell)}",
    ]
    if explained.lift is not None:
        event, expected = max(
            (link for step in explained.expected_supports for link in step.items()), key=itemgetter(1)
        )
        lines.append(
            f"lift {roughly(explained.lift)}: chance would give a support of {roughly(expected)}, "
            f"going by the weakest link, {format_episode([[explained.labels.of(event)]])}"
        )
    if gaps := explained.gaps():
        medians = ", then ".join(rough_duration(median, data.time_unit) for _, median, _ in gaps)
        ranges = ", then ".join(rough_range(short, long, data.time_unit) for short, _, long in gaps)
        lines += [f"typical time between steps (median): {medians}", f"eight in ten take: {ranges}"]
    return lines


def _event_table(explained: "Explained") -> list[str]:
    totals = explained.event_totals()
    events = [(number, event) for number, step in enumerate(explained.steps, 1) for event in step]
    headings = ["step", "event", "utility"]
    rows = [
        [str(number), explained.labels.of(event), amount(totals.get((number, event), 0))] for number, event in events
    ]
    if explained.expected_supports:
        headings.append("expected support")
        for row, (number, event) in zip(rows, events, strict=True):
            row.append(roughly(explained.expected_supports[number - 1][event]))
    return ["", *table_lines(headings, rows, [heading != "event" for heading in headings])]


def _order_table(explained: "Explained") -> list[str]:
    rows = [(f"{support:,}", explained.labels.in_episode(text)) for text, support in explained.rearrangements.items()]
    return ["", *table_lines(["support", "in another order"], rows, [True, False])] if rows else []


def _occurrence_table(explained: "Explained", occurrences: int) -> list[str]:
    rows = []
    for (number, sequence, total), members in itertools.groupby(
        explained.first_contributions(occurrences), lambda row: row[:3]
    ):
        lead = (str(number), sequence, amount(total))
        for (_, time), events in itertools.groupby(members, lambda row: row[3:5]):
            named = (f"{explained.labels.of(event)} ({amount(utility)})" for *_, event, utility in events)
            rows.append((*lead, time, ", ".join(named)))
            lead = ("", "", "")
    headings, is_number = ["occurrence", "sequence", "utility", "time", "events"], [True, False, True, False, False]
    kept = [0, 1, 2, 3, 4] if any(row[1] for row in rows) else [0, 2, 3, 4]
    return [
        "",
        *table_lines(
            [headings[i] for i in kept], [[row[i] for i in kept] for row in rows], [is_number[i] for i in kept]
        ),
    ]
