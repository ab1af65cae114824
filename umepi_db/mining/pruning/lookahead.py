"""Drops children before their moSets are built, where most would be dropped just after.

That is so in dense baskets: nearly every pair of events passes the EWU test, and nearly none can grow.
"""

from umepi_db.mining.level import Level
from umepi_db.mining.walk.batches import Parents
from umepi_db.mining.walk.tables import Table
from umepi_db.runtime.templates import Query, Sql
from umepi_db.store.snapshot import integer_type

# Fewer ends than this cost less to visit than to look at.
MANY_ENDS = 50_000
# So do children with fewer ends than there are event types: there is little to add up for each event.
ENDS_PER_EVENT = 1
# The lengths of an average rest, and the multiple of the threshold, within which a child is worth a look.
SHORT_REST = 5
LONG_REST = 100
HOPELESS = 16
# A round that drops less than this share of the ends is the last.
WORTHWHILE_SHARE = 0.4


class Lookahead:
    """It gives up for the rest of a search once it has dropped too little of what it looked at."""

    def __init__(self) -> None:
        self._looked_at = self._dropped = 0
        self._lengths: set[int] = set()

    def replaces_local_pruning(self, parents: Parents, rest_rows: int, event_count: int) -> bool:
        """It does more for the children of a large batch, at less cost, if it will be used on them.

        That is likely if it was used at their length before, or if they would be dense even with one for every event.
        """
        is_dense = rest_rows >= ENDS_PER_EVENT * event_count * (event_count * parents.nodes.rows)
        is_likely = self._is_paying and (parents.length + 1 in self._lengths or is_dense)
        return is_likely and parents.ends.rows >= MANY_ENDS and rest_rows <= LONG_REST * parents.ends.rows

    @property
    def _is_paying(self) -> bool:
        return self._dropped >= WORTHWHILE_SHARE * self._looked_at

    def screen(self, level: Level, children: Table, all_ends: int) -> Query | None:
        """The children that are still promising, or None if they were not looked at."""
        tables, threshold = level.tables, level.threshold
        is_possible = level.plan.is_tuned and threshold > 0 and level.length not in (1, level.plan.max_length)
        is_dense = all_ends >= max(MANY_ENDS, ENDS_PER_EVENT * level.plan.event_count * children.rows)
        if not (is_possible and is_dense and self._is_paying):
            return None
        limits = {"hopeless_ewu": HOPELESS * threshold, "short_rest": SHORT_REST, "long_rest": LONG_REST}
        doubtful = tables.create("pruning/lookahead:doubtful", children=children, threshold=threshold, **limits)
        looked_at, _ = _size(level, children, doubtful)
        if looked_at < max(MANY_ENDS, WORTHWHILE_SHARE * all_ends):
            return None
        bounds, ends_left = _bounds(level, children, doubtful)
        self._lengths.add(level.length)
        self._looked_at += looked_at
        self._dropped += looked_at - ends_left
        return tables.query("pruning/lookahead:children", children=children, doubtful=doubtful, bounds=bounds)


def _bounds(level: Level, children: Table, doubtful: Table) -> tuple[Table, int]:
    """With the number of ends that are left. Leaving events out makes ends lighter, which leaves out more."""
    tables = level.tables

    def rests(ends: Table) -> Sql:
        return tables.query("pruning/lookahead:rests", ends_by_slot=tables.by_slot(ends), rest=level.parents.rest)

    key_type = integer_type((children.rows + 1) * level.plan.event_count)
    ends = tables.create(
        "pruning/lookahead:ends", extensions=level.extensions_of(doubtful, level.all_extensions()), key_type=key_type
    )
    before, rest_rows = _size(level, children, doubtful)
    tables.expect(rest_rows)
    while True:
        bounds = tables.create(
            "pruning/lookahead:bounds", rests=rests(ends), length=level.length, threshold=level.threshold
        )
        left, _ = _size(level, children, bounds)
        if left <= MANY_ENDS or left >= (1 - WORTHWHILE_SHARE) * before:
            return bounds, left
        ends, before = tables.create("pruning/lookahead:ends_left", ends=ends, bounds=bounds), left
        ends = tables.create("pruning/lookahead:lighter_ends", ends=ends, rests=rests(ends))


def _size(level: Level, children: Table, nodes: Table) -> tuple[int, int]:
    ends, rest_rows = level.tables.sql.row("mine/pruning/lookahead:size", children=children, nodes=nodes)
    return ends, rest_rows
