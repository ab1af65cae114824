"""A run's episodes as columns of counts, for a model."""

from collections.abc import Mapping

from umepi_db.core.errors import InputError
from umepi_db.core.spelling import command, settings
from umepi_db.core.wording import counted
from umepi_db.runs.stored import StoredRun
from umepi_db.runtime.templates import Sql, literal
from umepi_db.store.base import Session
from umepi_db.tracing.crew import Tables
from umepi_db.tracing.following import trace
from umepi_db.tracing.shard import Shard
from umepi_db.tracing.steps import Steps
from umepi_db.tracing.tracer import Tracer

# PostgreSQL holds 1,600 columns in a table.
MOST_COLUMNS = 1_000
MOST_CELLS = 250_000_000


def cases_of_features(session: Session, run: StoredRun) -> int:
    """Fills `stored_cases`, and returns their number. Refuses a table that would be too large."""
    cases = run.fetch_cases(session)
    _check_size(run, cases or run.data.sequences)
    return cases


def _check_size(run: StoredRun, rows: int) -> None:
    if (episodes := run.row["episodes"]) > (most := min(MOST_COLUMNS, MOST_CELLS // max(rows, 1))):
        # A run that measured given episodes did not choose how many there are.
        fewer = "fewer episodes" if "episodes" in run.row["options"] else settings(top_k=most)
        raise InputError(
            f"A table of features has at most {MOST_COLUMNS:,} columns of counts and {MOST_CELLS:,} counts in all. "
            f"For {counted(rows, 'row')} that is {counted(most, 'episode')}, and this run has {episodes:,}. Make a "
            f"run with {fewer}, or use {command('export', occurrences=True)}, which has no limit."
        )


def count_features(tracer: Tracer, episodes: Mapping[int, Steps], *, has_cases: bool) -> Sql:
    """A query for the table, from a run's episodes by their ids. If the run has cases, they are in `stored_cases`."""
    if has_cases:
        tracer = tracer.of_cases("stored_cases")
    tracer.sql.create("feature_rows", "matching/features:" + ("of_cases" if has_cases else "of_sequences"))
    tracer.sql.create("feature_counts", "matching/features:no_counts")
    for batch in tracer.batches(episodes, lambda key: 1):
        with tracer.gather(_count, batch) as sql:
            sql.insert("feature_counts", "matching/features:named_counts")
    names = Sql(", ".join(literal(f"episode_{episode_id}") for episode_id in episodes))
    return tracer.sql.render("matching/features:table", features=names, has_cases=has_cases)


def _count(shard: Shard, episodes: Mapping[int, Steps]) -> Tables:
    counts = shard.batched("counts")
    for _ in trace(shard, episodes, sums_utility=False):
        counts.add("matching/features:counts")
    return {"counts": counts.name}
