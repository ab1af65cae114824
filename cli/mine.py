"""The `mine` command."""

from typing import Annotated

import typer

import umepi_db
from umepi_db._choices import DEFAULT_MAX_EPISODES, Bound, OccurrenceUtility, Order, Shape

from .options import DEFAULT_DB, Db, Limit, MemoryLimit, Output, OutputFormat, Threads, option
from .output import Destination, table_lines
from .terminal import say, status_line, warn


def mine(
    mtd: Annotated[
        str,
        option(
            "D",
            "The longest that an occurrence may take: a number of time units, or 90s, 15min, 2h, 30d, 1w.",
            *("--mtd", "--max-duration"),
        ),
    ],
    dataset: Annotated[str | None, option("NAME", "Default: the only dataset, else the one called default.")] = None,
    min_util: Annotated[
        str | None, option("SHARE", "The threshold as a share of all utility: 0.88% or 0.0088.")
    ] = None,
    min_util_abs: Annotated[str | None, option("AMOUNT", "The threshold in the data's own units.")] = None,
    top_k: Annotated[int | None, option("K", "The K best episodes, with or without a threshold.")] = None,
    min_length: Annotated[int, option("N", "The fewest events in an episode.")] = 1,
    max_length: Annotated[int | None, option("N", "The most events in an episode.")] = None,
    min_support: Annotated[int, option("N", "The fewest minimal occurrences.")] = 1,
    contains: Annotated[list[str] | None, option("EVENT", "An event that must be anywhere in it. Repeatable.")] = None,
    exclude: Annotated[list[str] | None, option("EVENT", "An event that must be nowhere in it. Repeatable.")] = None,
    starts_with: Annotated[str | None, option("EVENT", "An event that must be in the first step.")] = None,
    ends_with: Annotated[str | None, option("EVENT", "An event that must be in the last step.")] = None,
    shape: Annotated[Shape, typer.Option(help="serial: one event a step. simultaneous: one step.")] = "any",
    occurrence_utility: Annotated[
        OccurrenceUtility, typer.Option(help="Where a middle step fits more than once: the first fit, or the best.")
    ] = "earliest",
    bound: Annotated[Bound, typer.Option(help="auto is the tuned path. The others are the paper's bounds.")] = "auto",
    order: Annotated[Order, typer.Option(help="The order in which events join a step.")] = "ewu-asc",
    max_episodes: Annotated[int, option("N", "Stop, with exit 3, on finding more.")] = DEFAULT_MAX_EPISODES,
    timeout: Annotated[str | None, option("D", "Stop, with exit 3, after this long: 90s, 15min.")] = None,
    memory_limit: MemoryLimit = None,
    threads: Threads = None,
    workers: Annotated[int | None, option("N", "Search on a local Dask cluster of N processes.")] = None,
    scheduler: Annotated[str | None, option("ADDRESS", "Search on the Dask cluster at this address.")] = None,
    profile: Annotated[
        bool, typer.Option("--profile", help="Show the time, rows and calls of each SQL stage.")
    ] = False,
    format: OutputFormat = None,
    output: Output = None,
    limit: Limit = None,
    db: Db = DEFAULT_DB,
) -> None:
    """Find the high-utility episodes of a dataset and store them as a run."""
    from umepi_db.results import stored
    from umepi_db.results.preview import EPISODE_COLUMNS

    destination = Destination.of(format, output, limit)
    with umepi_db.connect(db) as database:
        with status_line() as show:
            run = database.mine(
                mtd=mtd,
                dataset=dataset,
                min_util=min_util,
                min_util_abs=min_util_abs,
                top_k=top_k,
                min_length=min_length,
                max_length=max_length,
                min_support=min_support,
                contains=contains,
                exclude=exclude,
                starts_with=starts_with,
                ends_with=ends_with,
                shape=shape,
                occurrence_utility=occurrence_utility,
                bound=bound,
                order=order,
                max_episodes=max_episodes,
                timeout=timeout,
                memory_limit=memory_limit,
                threads=threads,
                workers=workers,
                scheduler=scheduler,
                progress=lambda share, episodes: show(f"Searching: {share:.0%} done, {episodes:,} episodes so far"),
                on_warning=warn,
            )
        if run.episode_count or destination.format != "table" or destination.path:
            destination.show(stored.episodes(database._store, run.run_id, destination.limit), EPISODE_COLUMNS)
    say(str(run))
    if profile:
        rows = [(cost.stage, f"{cost.seconds:.3f}", f"{cost.calls:,}", f"{cost.rows:,}") for cost in run.profile]
        say("", *table_lines(("stage", "seconds", "calls", "rows"), rows, (False, True, True, True)))
