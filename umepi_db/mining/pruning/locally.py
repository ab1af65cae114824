"""Drops events from the rests of a batch, for its nodes and all of their descendants.

Skipping it is always exact, so when it runs is purely a matter of cost.
"""

from dataclasses import replace

from umepi_db.mining.plan import Plan
from umepi_db.mining.walk.batches import Parents
from umepi_db.mining.walk.tables import Table, Tables
from umepi_db.runtime.templates import Query, Sql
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
# In a log with fewer events than this at a time point, a greatest gap leaves few extensions, however long the rest is.
SMALL_BASKET = 1.5


def is_worth_pruning(plan: Plan, parents: Parents, rest_rows: int) -> bool:
    if not plan.is_tuned or parents.length + 1 == plan.max_length:
        return False
    if plan.rule.may_be_too_late and plan.source_rows < SMALL_BASKET * plan.dataset.time_points:
        return False
    # The one occurrence of a promising node makes every event in its rest promising.
    ends = parents.ends.rows
    return ends > parents.nodes.rows and rest_rows >= max(LONG_REST * ends, FEW_REST_ROWS)


def prune_locally(tables: Tables, plan: Plan, parents: Parents, threshold: int) -> Parents | None:
    """The batch with smaller rests and tighter EWUs, or None if no event is left to add."""
    return _LocalPruning(tables, plan, parents, threshold).result()


class _LocalPruning:
    def __init__(self, tables: Tables, plan: Plan, parents: Parents, threshold: int) -> None:
        self._tables, self._plan, self._parents, self._threshold = tables, plan, parents, threshold
        ends = parents.live_ends(tables)
        self._segments = tables.create("pruning/locally:segments", ends=ends, length=parents.length)

    def result(self) -> Parents | None:
        tables, parents, segments = self._tables, self._parents, self._segments
        promising, all_rows, kept_rows = self._promising_events(self._rests(segments, parents.rest))
        if not kept_rows:
            return None
        share = WORTHWHILE_SHARE_OF_VERY_LONG if kept_rows >= VERY_LONG_REST * segments.rows else WORTHWHILE_SHARE
        # Sequences are counted only among the rows that are kept.
        counts_sequences = self._plan.request.min_sequences > 1
        if kept_rows > share * all_rows and not counts_sequences:
            return replace(parents, best_gains=promising if self._plan.max_length else None)

        # Lighter rests make more events unpromising. Further rounds need no sorting, so they come first.
        rows = self._rests(tables.of_nodes(segments, promising), tables.of_events(parents.rest, promising))
        while counts_sequences or WORTHWHILE_ROWS <= kept_rows <= ROUND_SHARE * all_rows:
            rows, all_rows = tables.create("pruning/locally:kept", rests=rows, promising=promising), kept_rows
            reweighed = tables.query("pruning/locally:reweighed", kept=rows, segments=segments)
            promising, _, kept_rows = self._promising_events(reweighed, counts_sequences)
            counts_sequences = False
            if not kept_rows:
                return None
        return self._projected(tables.query("pruning/locally:kept", rests=rows, promising=promising), promising)

    def _rests(self, some_segments: Sql, rest: Sql) -> Sql:
        by_slot = self._tables.by_slot(self._segments, some_segments)
        return self._tables.query("pruning/locally:rests", segments_by_slot=by_slot, rest=rest)

    def _promising_events(self, rests: Sql, counts_sequences: bool = False) -> tuple[Table, int, int]:
        """With the number of rows in the rests at first, and of those that these events keep."""
        tables, parents, threshold = self._tables, self._parents, self._threshold
        events = tables.query(
            "pruning/locally:promising", rests=rests, threshold=threshold, counts_sequences=counts_sequences
        )
        if self._plan.request.no_repeat:
            unused = tables.query("options/no_repeat:unused_events", promising=events, nodes=parents.nodes)
            events = Query.of(events.stage, unused)
        promising = tables.keep(events)
        if promising.rows:
            rule = "pruning/length:by_gains" if self._plan.max_length else "pruning/locally:of_promising_nodes"
            promising = tables.create(
                rule, promising=promising, ends=parents.ends, length=parents.length, threshold=threshold
            )
        if not promising.rows:
            return promising, 0, 0
        all_rows, kept_rows = tables.sql.row("mine/pruning/locally:sizes", segments=self._segments, promising=promising)
        return promising, all_rows, kept_rows

    def _projected(self, kept: Sql, promising: Table) -> Parents | None:
        tables, parents = self._tables, self._parents
        # The new rest's running sum passes through one copy of the data for each node.
        running_amount = integer_type(3 * self._plan.dataset.gross_units * parents.nodes.rows)
        rest = tables.create("pruning/projection:rest", kept=kept, running_amount=running_amount)
        tables.expect(rest.rows)  # far fewer than the batch had
        old_ends = tables.of_nodes(parents.ends, promising)
        ends = tables.create("pruning/projection:ends", ends=old_ends, rest=rest)
        if self._plan.rule.limits_steps:
            ends = self._moved(ends, "skip", "own.node", rest)
            for column in ("next_skip", "next_stop"):
                rest = self._moved(rest, column, "node_at(own.place)", rest)
        nodes = tables.create("pruning/projection:nodes", nodes=parents.nodes, ends=ends, threshold=self._threshold)
        if not nodes.rows:
            return None
        best_gains = promising if self._plan.max_length else None
        return replace(parents, nodes=nodes, ends=ends, rest=rest, lost_nodes=True, best_gains=best_gains)

    def _moved(self, table: Table, column: str, node: str, rest: Table) -> Table:
        return self._tables.create(
            "options/step_rules:projected", table=table, column=Sql(column), node=Sql(node), rest=rest
        )
