"""A run's episodes as columns of counts, for a model."""

from collections.abc import Sequence
from typing import Any

from umepi_db.core.errors import InputError
from umepi_db.core.occurrence_rule import OccurrenceRule
from umepi_db.core.spelling import command, settings
from umepi_db.core.wording import counted
from umepi_db.runtime.templates import Sql, literal
from umepi_db.store.snapshot import Snapshot
from umepi_db.tracing.tracer import Tracer

# PostgreSQL holds 1,600 columns in a table.
MOST_COLUMNS = 1_000
MOST_CELLS = 250_000_000


def check_size(episodes: int, rows: int) -> None:
    if episodes > (most := min(MOST_COLUMNS, MOST_CELLS // max(rows, 1))):
        raise InputError(
            f"A table of features has at most {MOST_COLUMNS:,} columns of counts and {MOST_CELLS:,} counts in all. "
            f"For {counted(rows, 'row')} that is {counted(most, 'episode')}, and this run has {episodes:,}. Make a "
            f"run with {settings(top_k=most)}, or use {command('export', occurrences=True)}, which has no limit."
        )


def features(snapshot: Snapshot, rule: OccurrenceRule, episodes: Sequence[dict[str, Any]], *, has_cases: bool) -> Sql:
    """A query for the table, from the snapshot in the workspace and a run's rows of `_episodes`.

    If the run has cases, they are in the workspace's `stored_cases`.
    """
    work, tracer = snapshot.work, Tracer(snapshot, rule, (row["steps"] for row in episodes))
    tracer.sql.create("feature_rows", "matching/features:" + ("of_cases" if has_cases else "of_sequences"))
    if has_cases:
        tracer = tracer.of_stretches(work.render("matching/features:stretches"))
    work.create("feature_counts", "matching/features:no_counts")
    for _ in tracer.trace({row["episode_id"]: tracer.numbered(row["steps"]) for row in episodes}, None):
        tracer.sql.insert("feature_counts", "matching/features:counts")
    names = Sql(", ".join(literal(f"episode_{row['episode_id']}") for row in episodes))
    return work.render("matching/features:table", features=names)
