"""UMEpi's walk of the lexicographic sequence tree, over batches of nodes of one depth.

Visiting a batch builds its nodes' minimal occurrences, reports the high-utility episodes among them, extends every
node by every event, and cuts the children whose EWU reaches the threshold into new batches. The caller keeps those
on a stack, which makes the walk depth-first and bounds its memory by depth times batch size.
"""

from collections.abc import Callable

from umepi_db.mining.batches import Batch, Parents
from umepi_db.mining.budgets import BudgetExceeded
from umepi_db.mining.found import Found
from umepi_db.mining.local_pruning import is_worth_pruning, prune_locally
from umepi_db.mining.lone_occurrences import TooManyChoices, finish_lone_nodes, is_worth_trying
from umepi_db.mining.plan import Plan
from umepi_db.mining.projection import Projection
from umepi_db.mining.tables import EVENTS, Table, Tables, existing
from umepi_db.runtime.templates import Sql

# A batch may have this many ends and rest rows, or more where the rest that each statement reads is larger.
BATCH_ROWS = 2_000_000
BATCH_ROWS_PER_REST_ROW = 3
# Children are cut finer for idle threads, but not below this.
SMALLEST_SHARED_BATCH = 25_000
_FEW_ENDS = 4


class Search:
    def __init__(self, plan: Plan, found: Found, fineness: int = 1) -> None:
        """A greater `fineness` makes batches that many times smaller."""
        self._fineness = fineness
        self.takers: Callable[[], int] = lambda: 1
        """How many threads could start on a batch right now."""
        self.plan = plan
        self.found = found

    def first_batches(self, tables: Tables) -> list[Batch]:
        """The promising 1-episodes: the children of the empty episode."""
        root = Parents(tables.create("empty_episode"), None, existing(EVENTS, self.plan.event_rows), length=0)
        return self.extend(tables, root, share=1.0)

    def visit(self, tables: Tables, batch: Batch) -> list[Batch]:
        length = batch.parents.length + 1
        if max(batch.best_utility, batch.best_ewu or 0) < self.found.threshold(length):  # top-k has raised it since
            return []
        nodes, ends = self.find_occurrences(tables, batch)
        self.found.count_candidates(nodes.rows)
        if length >= self.plan.request.min_length and batch.best_utility >= (threshold := self.found.threshold(length)):
            self.found.add(tables.sql, "mine/high_utility", nodes=nodes, length=length, threshold=threshold)
        may_grow = batch.best_ewu is not None and batch.best_ewu >= self.found.threshold(length + 1)
        if not (may_grow and nodes.rows) or length == self.plan.max_length:
            return []
        projection = Projection(ends, batch.parents.rest)
        if is_worth_pruning(self.plan, length, batch.nodes, batch.rest_rows, projection):
            pruned = prune_locally(tables, projection, batch.rest_rows, length, self.found.threshold(length + 1))
            if pruned is None:
                return []
            projection = pruned
        is_crowded = batch.parents.is_crowded
        if not is_crowded and is_worth_trying(self.plan, nodes, projection.ends):
            try:
                nodes = finish_lone_nodes(tables, self.plan, self.found, nodes, projection, length)
            except TooManyChoices:
                is_crowded = True
            if not nodes.rows:
                return []
        parents = Parents(nodes, projection.ends, projection.rest, length, is_crowded)
        return self.extend(tables, parents, batch.share, lost_nodes=nodes.rows < batch.nodes)

    def find_occurrences(self, tables: Tables, batch: Batch) -> tuple[Table, Table]:
        """The batch's candidates with their exact utility, and the ends of their minimal occurrences."""
        parents, length = batch.parents, batch.parents.length + 1
        has_siblings = batch.nodes < batch.children.rows
        members = tables.query("batch", **vars(batch)) if has_siblings else batch.children
        values = self._values(length) | {"batch": members}
        if parents.ends is None:
            ends = tables.create("first_ends", extensions=self._extensions(tables, parents), **values)
        else:
            some_ends = tables.query("parent_ends", ends=parents.ends, **values) if has_siblings else None
            one_end_each = batch.ends == batch.nodes
            # Local pruning can take an event of the last step out of the rest, and a later end still holds it.
            first_end_is_best = one_end_each or (values["first_end_is_best"] and parents.rest == EVENTS)
            ends = tables.create(
                "ends",
                extensions=self._extensions(tables, parents, some_ends, members),
                one_end_each=one_end_each,
                takes_best_end=self.plan.is_tuned and not first_end_is_best,
                **values,
            )
        return tables.create("nodes", ends=ends, parents=parents.nodes, **values), ends

    def extend(self, tables: Tables, parents: Parents, share: float, *, lost_nodes: bool = False) -> list[Batch]:
        """Span-SimultHUE and Span-SerialHUE at once, for every node of a batch."""
        extensions, values = self._extensions(tables, parents), self._values(parents.length + 1)
        # Best first raises a top-k threshold early, and meets --max-episodes early when a search explodes. But it parts
        # siblings, so that each batch extends their parent again, which is cheap only if parents have few ends.
        has_few_ends = parents.ends is not None and parents.ends.rows < _FEW_ENDS * parents.nodes.rows
        values |= {"best_first": bool(self.plan.request.top_k or has_few_ends), "lost_nodes": lost_nodes}
        children = tables.create("children", extensions=extensions, nodes=parents.nodes, **values)
        if not children.rows:
            return []
        self._stop_if_too_many(tables, children, parents.length + 1)
        sizes = tables.sql.records("mine/batches", children=children, **self._batch_sizes(parents.rest))
        all_rows = sum(size["ends"] + size["rest_rows"] for size in sizes)
        return [
            Batch(parents, children, share=share * (size["ends"] + size["rest_rows"]) / all_rows, **size)
            for size in sizes
        ]

    def _batch_sizes(self, rest: Table) -> dict[str, int]:
        return {
            "most_rows": max(BATCH_ROWS, BATCH_ROWS_PER_REST_ROW * rest.rows) // self._fineness,
            "least_rows": max(SMALLEST_SHARED_BATCH, rest.rows // 2),
            "takers": self.takers(),
        }

    def _stop_if_too_many(self, tables: Tables, children: Table, length: int) -> None:
        """An exploding search has far more children waiting than it has visited. They need no visit to be counted."""
        request = self.plan.request
        if request.top_k or request.required_events or length < request.min_length:
            return
        if children.rows > (room := request.max_episodes - self.found.count):
            (sure,) = tables.sql.row("mine/sure_episodes", children=children, threshold=self.found.threshold(length))
            if sure > room:
                raise BudgetExceeded("max-episodes")

    def _extensions(
        self, tables: Tables, parents: Parents, some_ends: Sql | None = None, keys: Sql | None = None
    ) -> Sql:
        if parents.ends is None:
            return tables.query("first_events")
        projection = Projection(parents.ends, parents.rest)
        return projection.join(tables, "extensions", some_ends=some_ends, keys=keys, length=parents.length + 1)

    def _values(self, length: int) -> dict[str, object]:
        """What the statements must know about nodes of one length."""
        request, is_last = self.plan.request, length == self.plan.max_length
        best_fit = request.occurrence_utility == "max"
        # By `earliest`, later ends serve only simultaneous extensions.
        needs_later_ends = best_fit or not (is_last or request.shape == "serial")
        return {
            "length": length,
            "threshold": self.found.threshold(length),
            "needs_later_ends": needs_later_ends,
            # What a later end adds lies in the first end's rest, so the first has the highest EWU; unless a length
            # limit counts only part of that rest, or `max` may reach back for a better middle step.
            "first_end_is_best": not needs_later_ends or not (best_fit or self.plan.max_length),
        }
