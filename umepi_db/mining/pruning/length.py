"""Bounds that hold only under a length limit."""

from dataclasses import replace

from umepi_db.mining.level import Level
from umepi_db.mining.plan import Plan
from umepi_db.mining.walk.batches import Parents
from umepi_db.mining.walk.tables import Tables
from umepi_db.runtime.templates import Query

# With more ends to a node, the same events are not the largest in all of them, and their sum says little.
FEW_ENDS = 4
# DuckDB keeps this many values for each end.
MOST_LARGEST = 256


def is_worth_summing_largest(plan: Plan, parents: Parents) -> bool:
    room = (plan.max_length or 0) - parents.length
    return plan.is_tuned and 2 <= room <= MOST_LARGEST and parents.ends.rows < FEW_ENDS * parents.nodes.rows


def by_largest(tables: Tables, parents: Parents, threshold: int) -> Parents | None:
    whole_rests = tables.query("pruning/length:whole_rests", ends=parents.live_ends(tables))
    nodes = tables.create(
        "pruning/length:by_largest",
        nodes=parents.nodes,
        ends_by_slot=tables.by_slot(parents.ends, whole_rests),
        rest=parents.rest,
        length=parents.length,
        threshold=threshold,
    )
    return replace(parents, nodes=nodes, lost_nodes=True) if nodes.rows else None


def children_by_gains(level: Level, children: Query) -> Query:
    """Fewer, if local pruning has left the best gains of their parents."""
    if not (best_gains := level.parents.best_gains):
        return children
    values = {"best_gains": best_gains, "length": level.length, "threshold": level.threshold}
    return Query.of(children.stage, level.tables.query("pruning/length:children_by_gains", children=children, **values))
