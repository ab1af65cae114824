"""The paper's steps, one statement each, for the nodes of one length."""

from umepi_db.mining.plan import Plan
from umepi_db.mining.refinements import Hook, first_end_is_best, refinements
from umepi_db.mining.walk.batches import Parents
from umepi_db.mining.walk.tables import EVENTS, Table, Tables
from umepi_db.runtime.templates import Query, Sql, part_names

_BOUNDS = {"auto": "ewu:opt_prime", "opt-prime": "ewu:opt_prime", "opt": "ewu:opt", "baseline": "ewu:baseline"}


class Level:
    """The children of one batch of parents, at the threshold of the moment."""

    def __init__(self, tables: Tables, plan: Plan, parents: Parents, threshold: int) -> None:
        self.tables, self.plan, self.parents, self.threshold = tables, plan, parents, threshold
        self.length = parents.length + 1
        self._first_end_is_best = first_end_is_best(plan, self.length)
        self._refinements = refinements(plan, self.length)

    def promising_children(self) -> Query:
        stage = "pruning/first_ends:only" if self._first_end_is_best else "pruning/first_ends:with_later_ones"
        extensions = self.tables.query(stage, extensions=self._refined("on_weighed", self.all_extensions()))
        children = self.tables.query("promising_children", extensions=extensions, threshold=self.threshold)
        return self._refined("on_children", children, parents=self.parents.nodes)

    def mo_sets(self, batch: Sql) -> Table:
        tables = self.tables
        if self.length == 1:
            return tables.create("one_episodes:mo_sets", extensions=self.extensions_of(batch, self.all_extensions()))
        ends, rest = tables.of_parents(self.parents.ends, batch), tables.of_events(self.parents.rest, batch)
        extensions = self.extensions_of(batch, self._extensions(ends, rest))
        return tables.keep(self._refined("on_ends", tables.query("mo_sets:of_children", extensions=extensions)))

    def candidates(self, batch: Sql, ends: Table) -> Table:
        # Local pruning can take an event of the last step out of the rest, and a later end still holds it.
        is_first_best = self.length == 1 or (self._first_end_is_best and self.parents.rest == EVENTS)
        stage = "mo_sets:minimal_occurrences" if is_first_best else "pruning/first_ends:best_of_each_start"
        nodes = self.tables.query(
            "candidates",
            occurrences=self.tables.query(stage, ends=ends),
            batch=batch,
            parents=self.parents.nodes,
            threshold=self.threshold,
        )
        return self.tables.keep(self._refined("on_candidates", nodes, ends=ends))

    def high_utility_episodes(self, nodes: Table, ends: Table) -> Query:
        results = self.tables.query("high_utility_episodes", nodes=nodes, threshold=self.threshold)
        rows = self.tables.query("walk/found:of_nodes", nodes=self._refined("on_results", results, ends=ends))
        return Query.of(results.stage, rows)

    def all_extensions(self) -> Query:
        return self._extensions(self.parents.live_ends(self.tables), self.parents.rest)

    def extensions_of(self, batch: Sql, extensions: Query) -> Query:
        """Those that make one batch of the children."""
        members = self.tables.query("walk/batches:extensions", extensions=extensions, batch=batch)
        return self._refined("on_members", members) if self.length > 1 else members

    def _extensions(self, ends: Sql, rest: Sql) -> Query:
        tables = self.tables
        if self.length == 1:
            events = self._refined("on_events", tables.query("one_episodes:events"))
            extensions = tables.query("one_episodes:extensions", events=events)
        else:
            ranges = self._refined("on_next_step", tables.query("concatenation:serial", ends=ends))
            if self.plan.request.shape != "serial":
                simultaneous = tables.query("concatenation:simultaneous", ends=ends)
                ranges = Query.of(ranges.stage, f"{simultaneous} UNION ALL {ranges}")
            by_slot = tables.by_slot(self.parents.ends, ranges)
            extensions = tables.query("concatenation:extensions", ranges_by_slot=by_slot, rest=rest)
        return self._refined("on_extensions", tables.query(_BOUNDS[self.plan.request.bound], extensions=extensions))

    def _refined(self, hook: Hook, rows: Query, **tables: Sql) -> Query:
        """It keeps the name of its step in a profile."""
        for file in self._refinements:
            if hook in part_names(f"mine/{file}"):
                values = {"length": self.length, "threshold": self.threshold, **tables}
                rows = Query.of(rows.stage, self.tables.sql.render(f"mine/{file}:{hook}", rows=rows, **values))
        return rows
