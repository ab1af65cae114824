"""Finishes, in a few statements, the subtrees of nodes that have one occurrence left.

Below such a node, the high-utility episodes are its whole rest less any events that the slack above the threshold
can spare. Walking down would take a level for each event that they keep, often 40; this takes one for each that
they omit, and visits nothing that is not a result.
"""

from umepi_db.mining.budgets import BudgetExceeded
from umepi_db.mining.found import Found
from umepi_db.mining.plan import Plan
from umepi_db.mining.projection import Projection
from umepi_db.mining.tables import Table, Tables
from umepi_db.runtime.templates import Sql

# The choices are held at once, outside the budget of a batch. Past this many, the ordinary walk takes over.
MOST_CHOICES = 1_000_000
# Top-k gains more from the ordinary walk, during which its threshold rises.
_MOST_CHOICES_FOR_TOP_K = 50_000


class TooManyChoices(Exception):
    pass


def is_worth_trying(plan: Plan, nodes: Table, ends: Table) -> bool:
    return plan.is_tuned and not plan.has_filters and ends.rows < 2 * nodes.rows


def finish_lone_nodes(tables: Tables, plan: Plan, found: Found, nodes: Table, below: Projection, length: int) -> Table:
    """Returns the nodes that are left to search."""
    threshold = found.threshold(length + 1)
    only_ends = tables.query("only_ends", ends=below.ends, nodes=nodes, threshold=threshold)
    lone_ends = tables.create("lone_ends", later_slots=tables.query("later_slots", ends=only_ends), rest=below.rest)
    if not lone_ends.rows:
        return nodes
    lone_rests = tables.create("lone_rests", later_slots=tables.query("later_slots", ends=lone_ends), rest=below.rest)

    most = min(MOST_CHOICES, _MOST_CHOICES_FOR_TOP_K) if plan.request.top_k else MOST_CHOICES
    # Each end's whole rest is left uncounted, which makes up for a choice of nothing: that is the node itself.
    levels, choices = [tables.query("omit_nothing", lone_ends=lone_ends)], 0
    while True:
        level = tables.create("omit_one_more", choices=levels[-1], lone_rests=lone_rests, limit=most - choices + 1)
        if not level.rows:
            break
        levels.append(level)
        choices += level.rows
        if not plan.request.top_k and found.count + choices > plan.request.max_episodes:
            raise BudgetExceeded("max-episodes")
        if choices > most:
            raise TooManyChoices

    found.count_candidates(choices + lone_ends.rows)
    every_choice = Sql(" UNION ALL ".join(f"FROM {level}" for level in levels))
    sources = {"choices": every_choice, "lone_rests": lone_rests, "lone_ends": lone_ends, "nodes": nodes}
    found.add(tables.sql, "mine/lone_episodes", length=length, threshold=threshold, **sources)
    return tables.create("other_nodes", nodes=nodes, ends=below.ends, lone_ends=lone_ends)
