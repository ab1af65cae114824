"""The `next` command."""

from typing import TYPE_CHECKING, Annotated, Any

import umepi_db
from umepi_db.core.choices import DEFAULT_LIMIT
from umepi_db.core.options import Group
from umepi_db.core.wording import counted, roughly
from umepi_db.runs.limits import ClusterLimits

from .library import waiting
from .manage import say_written
from .options import (
    DEFAULT_DB,
    DatasetNow,
    Db,
    Limit,
    Output,
    OutputFormat,
    Prefix,
    Replace,
    RunId,
    Schema,
    declare_options,
    option,
    switch,
)
from .output import Destination, table_lines
from .terminal import warn

if TYPE_CHECKING:
    from umepi_db.results.waiting import Waiting


def next(
    *,
    run: RunId = None,
    as_of: Annotated[
        str | None,
        option(Group.QUESTION, "TIME", "Look at how things stood at this time. The default is the last in the data."),
    ] = None,
    dataset: DatasetNow = None,
    lapsed: Annotated[
        bool, switch(Group.QUESTION, "--lapsed", "List those who dropped out: their latest attempt ran out of time.")
    ] = False,
    within: Annotated[
        str | None,
        option(
            Group.QUESTION,
            "D",
            "Give the chance of completing within this time from now, or by the deadline if that is sooner.",
        ),
    ] = None,
    backtest: Annotated[
        bool,
        switch(
            Group.QUESTION, "--backtest", "Replay several earlier dates, and show what was forecast and what happened."
        ),
    ] = False,
    format: OutputFormat = None,
    output: Output = None,
    limit: Limit = None,
    to: Annotated[
        str | None,
        option(Group.TARGET, "TARGET", "Write the list to a DuckDB file, a SQLite file or a postgresql:// URL."),
    ] = None,
    schema: Schema = None,
    prefix: Prefix = None,
    replace: Replace = False,
    db: Db = DEFAULT_DB,
    **limits: Any,
) -> None:
    """List who is part-way through a run's episodes, and how likely they are to complete."""
    destination = Destination.of(format, output, limit)
    asked = {"run": run, "as_of": as_of, "dataset": dataset, "lapsed": lapsed, "within": within, "backtest": backtest}
    target = {"to": to, "schema": schema, "prefix": prefix, "replace": replace}
    with destination.deferred() as emit, waiting(umepi_db.connect(db), **asked, **limits, **target) as (found, written):
        is_wanted = format or output or (to is None and found.result.count())
        if is_wanted:
            destination.render(found.result, emit)
        elif found.result.warning:
            warn(found.result.warning)
        emit.notes.extend(["", f"{found.heading}:", *found.verdict()] if backtest else _summary(found, lapsed))
    if to is not None:
        say_written(written, to)


declare_options(next, ClusterLimits.declared())


def _summary(found: "Waiting", lapsed: bool) -> list[str]:
    totals = found.totals()
    rows_in_all, state = sum(total.rows for total in totals), "lapsed" if lapsed else "under way"
    listed = f"{counted(rows_in_all, 'attempt')} {state}"
    if found.watch:
        state = "passed" if lapsed else "showing"
        listed = f"{counted(rows_in_all, 'warning sign')} of {found.watch.outcome!r} {state}"
    horizon = f" The chances are for the next {found.horizon}." if found.horizon else ""
    opening = f"{found.heading}: {listed}{found.about_steps}.{horizon}"
    if not totals:
        return [opening]
    expected = "outcomes expected" if found.watch else "should complete"
    headings = [state, "utility not reached"] if lapsed else [state, expected, "expected utility"]
    rows = []
    for total in totals[:DEFAULT_LIMIT]:
        figures = [float(total.remaining_utility)] if lapsed else [total.completions, float(total.expected_utility)]
        spelled = map(roughly, figures)
        rows.append([str(total.episode_id), f"{total.rows:,}", *spelled, found.result.labels.in_episode(total.episode)])
    more = [f"And {counted(len(totals) - len(rows), 'more episode')}."] if len(totals) > len(rows) else []
    is_number = [True] * (len(headings) + 1) + [False]
    return ["", opening, *table_lines(["episode_id", *headings, "episode"], rows, is_number), *more]
