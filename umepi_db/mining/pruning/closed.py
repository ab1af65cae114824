"""--closed: cuts the subtrees that hold no closed episode, and jumps over the nodes on the way to one."""

from umepi_db.mining.walk.tables import Table, Tables
from umepi_db.runtime.executor import Executor

TABLES = ("all_events", "all_points")
"""What the rule reads besides a batch."""

# An event that is common to all occurrences is common to this many. Few are, so the others need not be read.
SAMPLE = 3
MANY_ENDS = 2_000


def prepare(sql: Executor) -> None:
    for table in TABLES:
        sql.create(table, f"mine/pruning/closed:{table}")


def close(tables: Tables, nodes: Table, ends: Table) -> tuple[Table, Table]:
    """The nodes that are left, with the events that they are sure to get, and their ends."""

    def common_events(**narrowing: object) -> Table:
        rooms = tables.create("pruning/closed:rooms", nodes=nodes, ends=ends, **narrowing)
        return tables.create("pruning/closed:common", nodes=nodes, rooms_by_slot=tables.by_slot(rooms), **narrowing)

    if ends.rows < max(MANY_ENDS, 2 * SAMPLE * nodes.rows):
        common = common_events(sample=None, suspects=None)
    elif (common := common_events(sample=SAMPLE, suspects=None)).rows:
        common = common_events(sample=None, suspects=common)
    nodes = tables.create("pruning/closed:nodes", nodes=nodes, ends=ends, common=common)
    if common.rows and nodes.rows:
        ends = tables.create("pruning/closed:jumped_ends", nodes=nodes, ends=ends)
        nodes = tables.create("pruning/closed:jumped_nodes", nodes=nodes, ends=ends)
    return nodes, ends
