"""Drops events from the rests of a batch, for its nodes and all of their descendants.

Skipping it is always exact, so when it runs is purely a matter of cost.
"""

from dataclasses import replace

from umepi_db.mining.plan import Plan
from umepi_db.mining.walk.batches import Parents
from umepi_db.mining.walk.tables import Table, Tables
from umepi_db.runtime.templates import Sql
from umepi_db.store.snapshot import integer_type

# With fewer events in an average rest, there is too little to drop.
LONG_REST = 9
# A batch with fewer rest rows costs less than one more statement. If its subtree grows, it is pruned there.
FEW_REST_ROWS = 2_000
# Building a new rest means sorting it, which pays only if no more than this share of the rows is left.
WORTHWHILE_SHARE = 0.5
# But the subtree can grow exponentially with the length of the rest, and there small rounds set off larger ones.
VERY_LONG_REST = 20
WORTHWHILE_SHARE_OF_VERY_LONG = 0.9
# Another round, on the rows that are left, is worth its statements from this many rows on.
WORTHWHILE_ROWS = 20_000
# And only if the round before it left no more than this share.
ROUND_SHARE = 0.5


def is_worth_pruning(plan: Plan, parents: Parents, rest_rows: int) -> bool:
    if not plan.is_tuned or parents.length + 1 == plan.max_length:
        return False
    if _is_oversized(parents.rest, rest_rows):
        return True
    # The one occurrence of a promising node makes every event in its rest promising.
    ends = parents.ends.rows
    return ends > parents.nodes.rows and rest_rows >= max(LONG_REST * ends, FEW_REST_ROWS)


def _is_oversized(rest: Table, rest_rows: int) -> bool:
    """Every statement below this batch would read the whole of a rest that it hardly uses."""
    return rest.rows > max(4 * rest_rows, WORTHWHILE_ROWS)


def prune_locally(tables: Tables, plan: Plan, parents: Parents, threshold: int) -> Parents | None:
    """The batch with smaller rests and tighter EWUs, or None if no event is left to add."""
    values = {"length": parents.length, "threshold": threshold, "origin": parents.origin(tables)}
    tables = tables.sharing(nodes=parents.nodes, ends=parents.ends, **values)
    segments = tables.create("pruning/locally:segments", ends=parents.live_ends(tables))
    tables = tables.sharing(segments=segments)

    def rests(some_segments: Sql | None = None, rest: Sql = parents.rest) -> Sql:
        return tables.query(
            "pruning/locally:rests", segments_by_slot=tables.by_slot(segments, some_segments), rest=rest
        )

    promising, all_rows, kept_rows = _promising_events(tables, plan, rests())
    if not kept_rows:
        return None
    share = WORTHWHILE_SHARE_OF_VERY_LONG if kept_rows >= VERY_LONG_REST * segments.rows else WORTHWHILE_SHARE
    # Sequences are counted only among the rows that are kept.
    counts_sequences = plan.request.min_sequences > 1
    if kept_rows > share * all_rows and not (counts_sequences or _is_oversized(parents.rest, all_rows)):
        return replace(parents, best_gains=promising if plan.max_length else None)

    # Lighter rests make more events unpromising. Further rounds need no sorting, so they come before the projection.
    rows = rests(tables.of_nodes(segments, promising), tables.of_events(parents.rest, promising))
    while counts_sequences or WORTHWHILE_ROWS <= kept_rows <= ROUND_SHARE * all_rows:
        rows, all_rows = tables.create("pruning/locally:kept", rests=rows, promising=promising), kept_rows
        reweighed = tables.query("pruning/locally:reweighed", kept=rows)
        promising, _, kept_rows = _promising_events(tables, plan, reweighed, counts_sequences)
        counts_sequences = False
        if not kept_rows:
            return None
    return _project(tables.sharing(promising=promising), plan, parents, rows, promising)


def _promising_events(tables: Tables, plan: Plan, rests: Sql, counts_sequences: bool = False) -> tuple[Table, int, int]:
    """With the number of rows in the rests at first, and of those that these events keep."""
    promising = tables.create("pruning/locally:promising", rests=rests, counts_sequences=counts_sequences)
    if promising.rows:
        rule = "pruning/length:by_gains" if plan.max_length else "pruning/locally:of_promising_nodes"
        promising = tables.create(rule, promising=promising)
    if not promising.rows:
        return promising, 0, 0
    all_rows, kept_rows = tables.sql.row("mine/pruning/locally:sizes", promising=promising)
    return promising, all_rows, kept_rows


def _project(tables: Tables, plan: Plan, parents: Parents, rests: Sql, promising: Table) -> Parents | None:
    # The new rest's running sum passes through one copy of the data for each node.
    running_amount = integer_type(3 * plan.dataset.gross_units * parents.nodes.rows)
    kept = tables.query("pruning/locally:kept", rests=rests)
    rest = tables.create("pruning/projection:rest", kept=kept, running_amount=running_amount)
    ends = tables.create("pruning/projection:ends", ends=tables.of_nodes(parents.ends, promising), rest=rest)
    nodes = tables.create("pruning/projection:nodes", ends=ends)
    if not nodes.rows:
        return None
    best_gains = promising if plan.max_length else None
    return replace(parents, nodes=nodes, ends=ends, rest=rest, lost_nodes=True, best_gains=best_gains)
