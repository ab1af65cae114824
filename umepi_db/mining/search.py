"""UMEpi's walk of the lexicographic sequence tree, over batches of nodes of one depth.

Visiting a batch builds its nodes' moSets, reports the high-utility episodes among them, concatenates every node with
every event, and cuts the children whose EWU reaches the threshold into new batches. The caller keeps those on a
stack, which makes the walk depth-first and bounds its memory by depth times batch size.
"""

from umepi_db.mining.level import Level
from umepi_db.mining.plan import Plan
from umepi_db.mining.pruning import closed, length, locally, lone_occurrences, lookahead
from umepi_db.mining.walk.batches import Batch, Parents, Takers, cut
from umepi_db.mining.walk.found import FoundEpisodes
from umepi_db.mining.walk.tables import EVENTS, Table, Tables, existing
from umepi_db.runtime.templates import Query

_FEW_ENDS = 4


class Search:
    def __init__(self, plan: Plan, found: FoundEpisodes) -> None:
        self.plan = plan
        self.found = found
        self.event_rows = plan.event_rows
        self._lookahead = lookahead.Lookahead()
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
        tables.expect(batch.size)
        level = self._level(tables, batch.parents)
        candidates = self.find_candidates(level, batch)
        if not candidates.nodes.rows:
            return []
        self.at_work = candidates
        self.report_high_utility_episodes(level, batch, candidates)
        if batch.best_ewu is None or batch.best_ewu < self.found.threshold(depth + 1) or depth == self.plan.max_length:
            return []
        parents = self.prune(tables, candidates, batch.rest_rows)
        return self.span(tables, parents, batch.share, takers) if parents else []

    def find_candidates(self, level: Level, batch: Batch) -> Parents:
        """The batch's episodes with their moSets and exact utility."""
        tables, parents = level.tables, batch.parents
        members = batch.members(tables, level.threshold)
        ends = level.mo_sets(members)
        nodes = level.candidates(members, ends)
        self.found.count_candidates(nodes.rows)
        if self.plan.request.closed and nodes.rows:
            nodes, ends = closed.close(tables, nodes, ends)
        lost_nodes = nodes.rows < len(batch.nodes)
        return Parents(nodes, ends, parents.rest, level.length, lost_nodes, is_crowded=parents.is_crowded)

    def report_high_utility_episodes(self, level: Level, batch: Batch, candidates: Parents) -> None:
        request = self.plan.request
        # A jump to a closed episode adds length and utility that the batch's figures do not show.
        if request.closed or (level.length >= request.min_length and batch.best_utility >= level.threshold):
            self.found.add(level.tables.sql, level.high_utility_episodes(candidates.nodes, candidates.ends))

    def prune(self, tables: Tables, candidates: Parents, rest_rows: int) -> Parents | None:
        """Our additions to the paper. Each may be left out, and the result stays the same."""
        plan, threshold = self.plan, self.found.threshold(candidates.length + 1)
        is_left_to_lookahead = self._lookahead.replaces_local_pruning(candidates, rest_rows, plan.event_count)
        left: Parents | None = candidates
        if left and length.is_worth_summing_largest(plan, left):
            left = length.by_largest(tables, left, threshold)
        if left and locally.is_worth_pruning(plan, left, rest_rows) and not is_left_to_lookahead:
            left = locally.prune_locally(tables, plan, left, threshold)
        if left and lone_occurrences.is_worth_listing(plan, left):
            left = lone_occurrences.finish_lone_nodes(tables, plan, self.found, left)
        return left

    def span(self, tables: Tables, parents: Parents, share: float, takers: Takers) -> list[Batch]:
        """Span-SimultHUE and Span-SerialHUE at once, for every node of a batch."""
        level = self._level(tables, parents)
        children = self._in_search_order(level, length.children_by_gains(level, level.promising_children()))
        whole = self._whole(level, children, share)
        if whole and (fewer := self._lookahead.screen(level, children, whole.size - whole.rest_rows)):
            whole = self._whole(level, self._in_search_order(level, fewer), share)
        return self._cut(tables, whole, takers) if whole else []

    def _whole(self, level: Level, children: Table, share: float) -> Batch | None:
        if not children.rows:
            return None
        (figures,) = level.tables.sql.records("mine/walk/batches:whole", children=children)
        return Batch(level.parents, children, share=share, **figures)

    def _level(self, tables: Tables, parents: Parents) -> Level:
        return Level(tables, self.plan, parents, self.found.threshold(parents.length + 1))

    def _in_search_order(self, level: Level, children: Query) -> Table:
        parents = level.parents
        # Best first raises a top-k threshold early, and meets --max-episodes early when a search explodes. But it
        # parts siblings, so that each batch extends their parent again, which is cheap only if it has few ends.
        best_first = bool(self.plan.request.top_k or parents.ends.rows < _FEW_ENDS * parents.nodes.rows)
        numbered = level.tables.query(
            "walk/batches:numbered", children=children, rest_size=parents.rest.rows, best_first=best_first
        )
        return level.tables.keep(Query.of(children.stage, numbered))

    def _cut(self, tables: Tables, whole: Batch, takers: Takers) -> list[Batch]:
        threshold = self.found.threshold(whole.parents.length + 1)
        return cut(tables, whole, threshold, takers(), threshold_may_rise=bool(self.plan.request.top_k))
