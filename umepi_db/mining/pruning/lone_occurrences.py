"""Finishes, in a few statements, the subtrees of nodes that have one occurrence left, or several that are alike.

Below such a node, the high-utility episodes are its whole rest less any events that the slack above the threshold
can spare. Walking down would take a level for each event that they keep, often 40; this takes one for each that
they omit, and visits nothing that is not a result.
"""

from dataclasses import replace

from umepi_db.mining.plan import Plan
from umepi_db.mining.walk.batches import Parents
from umepi_db.mining.walk.found import FoundEpisodes
from umepi_db.mining.walk.tables import Tables
from umepi_db.runs.budgets import BudgetExceeded
from umepi_db.runtime.templates import Sql

# With more ends to a node, their rests are seldom alike.
FEW_ENDS = 2
# The choices are held at once, outside the budget of a batch. Past this many, the ordinary walk takes over.
MOST_CHOICES = 1_000_000
# Top-k gains more from the ordinary walk, during which its threshold rises.
_MOST_CHOICES_FOR_TOP_K = 50_000


def is_worth_listing(plan: Plan, parents: Parents) -> bool:
    is_possible = plan.is_tuned and plan.takes_any_choice and not parents.is_crowded
    return is_possible and parents.ends.rows <= FEW_ENDS * parents.nodes.rows


def finish_lone_nodes(tables: Tables, plan: Plan, found: FoundEpisodes, parents: Parents) -> Parents | None:
    """Returns the nodes that are left to search."""
    threshold = found.threshold(parents.length + 1)
    only_ends = tables.query("pruning/lone_occurrences:only_ends", ends=parents.live_ends(tables), threshold=threshold)
    by_slot = tables.by_slot(parents.ends, only_ends)
    lone_rests = tables.create("pruning/lone_occurrences:rests", ends_by_slot=by_slot, rest=parents.rest)
    if not lone_rests.rows:
        return parents
    lone_ends = tables.create("pruning/lone_occurrences:ends", lone_rests=lone_rests)
    if not lone_ends.rows:
        return parents

    most = min(MOST_CHOICES, _MOST_CHOICES_FOR_TOP_K) if plan.request.top_k else MOST_CHOICES
    # Each end's whole rest is left uncounted, which makes up for a choice of nothing: that is the node itself.
    levels: list[Sql] = [tables.query("pruning/lone_occurrences:omit_nothing", lone_ends=lone_ends)]
    choices = 0
    while True:
        level = tables.create(
            "pruning/lone_occurrences:omit_one_more",
            choices=levels[-1],
            lone_rests=lone_rests,
            limit=most - choices + 1,
        )
        if not level.rows:
            break
        levels.append(level)
        choices += level.rows
        if not plan.request.top_k and found.count + choices > plan.request.max_episodes:
            raise BudgetExceeded("max_episodes")
        if choices > most:
            return replace(parents, is_crowded=True)

    found.count_candidates(choices + lone_ends.rows)
    every_choice = Sql("(" + " UNION ALL ".join(f"FROM {level}" for level in levels) + ")")
    episodes = tables.query(
        "pruning/lone_occurrences:episodes",
        choices=every_choice,
        lone_rests=lone_rests,
        lone_ends=lone_ends,
        nodes=parents.nodes,
        length=parents.length,
        threshold=threshold,
    )
    found.add(tables.sql, episodes)
    others = tables.create(
        "pruning/lone_occurrences:other_nodes", nodes=parents.nodes, ends=parents.ends, lone_ends=lone_ends
    )
    return replace(parents, nodes=others, lost_nodes=True) if others.rows else None
