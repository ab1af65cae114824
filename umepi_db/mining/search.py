"""UMEpi's walk of the lexicographic sequence tree, over batches of nodes of one depth.

Visiting a batch builds its nodes' moSets, reports the high-utility episodes among them, concatenates every node with
every event, and cuts the children whose EWU reaches the threshold into new batches. The caller keeps those on a
stack, which makes the walk depth-first and bounds its memory by depth times batch size.
"""

from umepi_db.mining.plan import Plan
from umepi_db.mining.pruning import closed, length, locally, lone_occurrences
from umepi_db.mining.walk.batches import Batch, Parents, Takers, cut, origin
from umepi_db.mining.walk.found import FoundEpisodes
from umepi_db.mining.walk.tables import EVENTS, FEW_ROWS, Table, Tables, existing
from umepi_db.runs.budgets import BudgetExceeded
from umepi_db.runtime.templates import Sql

_FEW_ENDS = 4


class Search:
    def __init__(self, plan: Plan, found: FoundEpisodes) -> None:
        self.plan = plan
        self.found = found
        self.event_rows = plan.event_rows
        self.at_work: Parents | None = None
        """The nodes that were last taken up, for advice on a search that does not end."""

    def first_batches(self, tables: Tables, takers: Takers) -> list[Batch]:
        """The promising 1-episodes: the children of the empty episode."""
        events = existing(EVENTS, self.event_rows)
        return self.span(tables, Parents(tables.create("one_episodes:root"), events, events, length=0), 1.0, takers)

    def visit(self, tables: Tables, batch: Batch, takers: Takers) -> list[Batch]:
        depth = batch.parents.length + 1
        if not batch.may_reach(self.found.threshold(depth)):  # top-k has raised it since
            return []
        if batch.is_uncut:  # left whole until now, in case the threshold rose
            return self._cut(tables, batch, takers)
        candidates = self.find_candidates(tables, batch)
        if not candidates.nodes.rows:
            return []
        self.at_work = candidates
        self.report_high_utility_episodes(tables, batch, candidates)
        if batch.best_ewu is None or batch.best_ewu < self.found.threshold(depth + 1) or depth == self.plan.max_length:
            return []
        parents = self.prune(tables, candidates, batch.rest_rows)
        return self.span(tables, parents, batch.share, takers) if parents else []

    def find_candidates(self, tables: Tables, batch: Batch) -> Parents:
        """The batch's episodes with their moSets and exact utility."""
        parents, depth = batch.parents, batch.parents.length + 1
        tables = self._at_depth(tables, depth)
        members = tables.query("walk/batches:members", **vars(batch)) if batch.has_siblings else batch.children
        # Local pruning can take an event of the last step out of the rest, and a later end still holds it.
        ewu_may_rise = depth > 1 and (not self._first_end_is_best(depth) or parents.rest != EVENTS)
        tables = tables.sharing(
            batch=members, ewu_may_rise=ewu_may_rise, origin=origin(tables, batch.nodes, parents.rest)
        )
        extensions = self._concatenations(tables, parents, members)
        ends = tables.create("mo_sets:of_children" if depth > 1 else "one_episodes:mo_sets", extensions=extensions)
        nodes = tables.create("candidates", ends=ends, parents=parents.nodes)
        self.found.count_candidates(nodes.rows)
        if self.plan.request.closed and nodes.rows:
            nodes, ends = closed.close(tables, nodes, ends)
        lost_nodes = nodes.rows < len(batch.nodes)
        return Parents(nodes, ends, parents.rest, depth, batch.nodes, lost_nodes, is_crowded=parents.is_crowded)

    def report_high_utility_episodes(self, tables: Tables, batch: Batch, candidates: Parents) -> None:
        request, threshold = self.plan.request, self.found.threshold(candidates.length)
        # A jump to a closed episode adds length and utility that the batch's figures do not show.
        if request.closed or (candidates.length >= request.min_length and batch.best_utility >= threshold):
            values = {"nodes": candidates.nodes, "ends": candidates.ends, "threshold": threshold}
            self.found.add(tables.sql, "mine/high_utility_episodes", **values)

    def prune(self, tables: Tables, candidates: Parents, rest_rows: int) -> Parents | None:
        """Our additions to the paper. Each may be left out, and the result stays the same."""
        plan, threshold = self.plan, self.found.threshold(candidates.length + 1)
        left: Parents | None = candidates
        if left and length.is_worth_summing_largest(plan, left):
            left = length.by_largest(tables, left, threshold)
        if left and locally.is_worth_pruning(plan, left, rest_rows):
            left = locally.prune_locally(tables, plan, left, threshold)
        if left and lone_occurrences.is_worth_listing(plan, left):
            left = lone_occurrences.finish_lone_nodes(tables, plan, self.found, left)
        return left

    def span(self, tables: Tables, parents: Parents, share: float, takers: Takers) -> list[Batch]:
        """Span-SimultHUE and Span-SerialHUE at once, for every node of a batch."""
        tables = self._at_depth(tables, parents.length + 1)
        children = tables.create(
            "promising_children",
            extensions=self._concatenations(tables, parents),
            nodes=parents.nodes,
            best_gains=parents.best_gains,
            rest_size=parents.rest.rows,
            # Best first raises a top-k threshold early, and meets --max-episodes early when a search explodes. But it
            # parts siblings, so that each batch extends their parent again, which is cheap only if it has few ends.
            best_first=bool(self.plan.request.top_k or parents.ends.rows < _FEW_ENDS * parents.nodes.rows),
        )
        if not children.rows:
            return []
        self._stop_if_too_many(tables, children, parents.length + 1)
        (figures,) = tables.sql.records("mine/walk/batches:whole", children=children)
        return self._cut(tables, Batch(parents, children, share=share, **figures), takers)

    def _cut(self, tables: Tables, whole: Batch, takers: Takers) -> list[Batch]:
        threshold = self.found.threshold(whole.parents.length + 1)
        return cut(tables, whole, threshold, takers(), threshold_may_rise=bool(self.plan.request.top_k))

    def _concatenations(self, tables: Tables, parents: Parents, members: Sql | None = None) -> Sql:
        """All extensions of the parents, or at least those that make the `members` of one batch."""
        if not parents.length:
            return tables.query("one_episodes:extensions")
        ends, rest = parents.live_ends(tables), Sql(parents.rest)
        if members:
            own_parents = tables.query("walk/batches:parents", batch=members)
            ends = tables.of_nodes(parents.ends, own_parents) if parents.ends.rows >= FEW_ROWS else parents.ends
            rest = tables.of_events(parents.rest, members)
        ranges = tables.query("concatenation:ranges", ends=ends)
        return tables.query("concatenation:extensions", ranges_by_slot=tables.by_slot(parents.ends, ranges), rest=rest)

    def _stop_if_too_many(self, tables: Tables, children: Table, depth: int) -> None:
        """An exploding search has far more children waiting than it has visited. They need no visit to be counted."""
        request = self.plan.request
        if request.top_k or any(each.is_judged_late for each in self.plan.filters) or depth < request.min_length:
            return
        if children.rows > (room := request.max_episodes - self.found.count):
            (sure,) = tables.sql.row("mine/walk/batches:sure_episodes", children=children)
            if sure > room:
                raise BudgetExceeded("max-episodes")

    def _at_depth(self, tables: Tables, depth: int) -> Tables:
        """With what the statements must know about nodes of one depth."""
        request = self.plan.request
        return tables.sharing(
            length=depth,
            is_last=depth == self.plan.max_length,
            threshold=self.found.threshold(depth),
            filters_ends=bool(request.required_events) or (depth < request.min_length and not request.closed),
            needs_later_ends=self._needs_later_ends(depth),
            first_end_is_best=self._first_end_is_best(depth),
        )

    def _needs_later_ends(self, depth: int) -> bool:
        """By `earliest`, they serve only simultaneous extensions."""
        request = self.plan.request
        return request.occurrence_utility == "max" or not (depth == self.plan.max_length or request.shape == "serial")

    def _first_end_is_best(self, depth: int) -> bool:
        """What a later end adds lies in the first end's rest, so the first has the highest EWU.

        Not so if a length limit counts only part of that rest, if the first end has a loss, or if `max` may reach back
        for a better middle step.
        """
        plan = self.plan
        has_exception = plan.max_length or plan.dataset.has_losses or plan.request.occurrence_utility == "max"
        return not (has_exception and self._needs_later_ends(depth))
