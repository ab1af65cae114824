"""The units of work of a search."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

from umepi_db.mining.walk.tables import Table, Tables
from umepi_db.runtime.templates import Sql

# A batch may have this many ends and rest rows, or more where the rest that each statement reads is larger.
BATCH_ROWS = 2_000_000
BATCH_ROWS_PER_REST_ROW = 6
# Children are cut finer for idle threads, but not below this.
SMALLEST_SHARED_BATCH = 25_000

Takers = Callable[[], int]
"""Says how many threads could start on a batch right now."""


@dataclass(frozen=True)
class Parents:
    """A visited batch, kept until all of its children have been visited."""

    nodes: Table
    ends: Table
    """For the empty episode, the events."""
    rest: Table
    """The events that the slots of the ends point into."""
    length: int
    lost_nodes: bool = False
    """Whether some of the ends may belong to nodes that were pruned."""
    best_gains: Table | None = None
    """Under a length limit, the most that one event can add to each node."""
    is_crowded: bool = False
    """Whether an ancestor had too many episodes below its lone occurrences to list them at once."""

    def live_ends(self, tables: Tables) -> Sql:
        return tables.of_nodes(self.ends, self.nodes) if self.lost_nodes else self.ends


@dataclass(frozen=True)
class Batch:
    """Promising children that wait for their visit."""

    parents: Parents
    children: Table
    first_node: int
    last_node: int
    size: int
    """Its ends and the rows of their rests, roughly."""
    rest_rows: int
    best_utility: int
    best_ewu: int | None
    share: float
    """An estimate of how much of the whole search lies in and below this batch."""
    is_uncut: bool = False
    """It is cut when its turn comes, for by then a top-k threshold may have passed most of its nodes."""

    @property
    def nodes(self) -> range:
        return range(self.first_node, self.last_node + 1)

    def members(self, tables: Tables, threshold: int) -> Sql:
        if len(self.nodes) == self.children.rows:
            return self.children
        among = {"children": self.children, "first_node": self.first_node, "last_node": self.last_node}
        return tables.query("walk/batches:members", **among, threshold=threshold)

    def may_reach(self, threshold: int) -> bool:
        return self.best_utility >= threshold or (self.best_ewu is not None and self.best_ewu >= threshold)


def cut(tables: Tables, whole: Batch, threshold: int, takers: int, *, threshold_may_rise: bool) -> list[Batch]:
    """The batches divide the whole's share of the search by their sizes."""
    rest = whole.parents.rest
    most_rows = max(BATCH_ROWS, BATCH_ROWS_PER_REST_ROW * rest.rows)
    least_rows = max(SMALLEST_SHARED_BATCH, rest.rows // 2)
    if whole.size <= min(most_rows, least_rows if takers > 1 else most_rows):
        return [replace(whole, is_uncut=False)]
    rows = min(most_rows + 1, max(least_rows, whole.size // takers + 1))
    parts = tables.sql.records("mine/walk/batches:cut", members=whole.members(tables, threshold), rows=rows)
    all_rows = sum(part["size"] for part in parts)
    batches = [replace(whole, is_uncut=False, share=whole.share * part["size"] / all_rows, **part) for part in parts]
    # A quarter at a time, so that cutting again and again costs little more than once.
    first = max(takers, len(batches) // 4)
    if not threshold_may_rise or len(batches) <= first + 1:
        return batches
    later = batches[first:]
    figures: dict[str, Any] = {
        name: sum(getattr(batch, name) for batch in later) for name in ("size", "rest_rows", "share")
    }
    return [*batches[:first], replace(whole, first_node=later[0].first_node, is_uncut=True, **figures)]
