"""Drops events from the rests of a batch, for its nodes and all of their descendants.

Skipping it is always exact, so when it runs is purely a matter of cost.
"""

from umepi_db.mining.plan import Plan
from umepi_db.mining.projection import Projection
from umepi_db.mining.tables import Table, Tables
from umepi_db.runtime.templates import Sql

# With fewer events in an average rest, there is too little to drop.
LONG_REST = 9
# A batch with fewer rest rows costs less than one more statement. If its subtree grows, it is pruned there.
FEW_ROWS = 2_000
# Building a new rest means sorting it, which pays only if no more than this share of the rows is left.
WORTHWHILE_SHARE = 0.5
# But the subtree can grow exponentially with the length of the rest, and there small rounds set off larger ones.
VERY_LONG_REST = 20
WORTHWHILE_SHARE_OF_VERY_LONG = 0.9
# Another round, on the rows that are left, is worth its statements from this many rows on.
WORTHWHILE_ROWS = 20_000


def is_worth_pruning(plan: Plan, length: int, nodes: int, rest_rows: int, projection: Projection) -> bool:
    if not plan.is_tuned or length + 1 == plan.max_length:
        return False
    if _is_oversized(projection.rest, rest_rows):
        return True
    # The one occurrence of a promising node makes every event in its rest promising.
    return projection.ends.rows > nodes and rest_rows >= max(LONG_REST * projection.ends.rows, FEW_ROWS)


def _is_oversized(rest: Table, rest_rows: int) -> bool:
    """Every statement below this batch would read the whole of a rest that it hardly uses."""
    return rest.rows > max(4 * rest_rows, WORTHWHILE_ROWS)


def prune_locally(
    tables: Tables, projection: Projection, rest_rows: int, length: int, threshold: int
) -> Projection | None:
    """The batch with smaller rests and tighter EWUs, or None if no event is left to add."""

    def occurrences(ends: Table) -> Sql:
        return tables.query("occurrences", ends=ends, one_end_per_occurrence=length == 1)

    def rests(only: Table | None = None) -> Sql:
        """Each occurrence with each event of its rest, as far as that is pruned."""
        if kept:
            return tables.query("kept_rests", kept=kept, occurrences=occurrences(ends))
        return projection.join(tables, "occurrence_rests", some_ends=occurrences(ends), keys=only)

    ends = projection.ends
    kept: Table | None = None
    while True:
        promising = tables.create("prune_locally", occurrence_rests=rests(), length=length, threshold=threshold)
        if not promising.rows:
            return None
        (kept_rows,) = tables.sql.row("mine/kept_rows", promising=promising)
        share = WORTHWHILE_SHARE_OF_VERY_LONG if kept_rows >= VERY_LONG_REST * ends.rows else WORTHWHILE_SHARE
        if kept_rows > share * rest_rows and (kept or not _is_oversized(projection.rest, rest_rows)):
            break
        kept = tables.create("kept", occurrence_rests=rests(only=promising), promising=promising)
        ends = tables.create("measured_ends", ends=ends, kept=kept, length=length)
        if kept_rows < WORTHWHILE_ROWS:
            break
        rest_rows = kept_rows
    if kept is None:
        return projection
    ends = tables.create("projected_ends", ends=ends)
    return Projection(ends, tables.create("projected_rest", kept=kept, ends=ends))
