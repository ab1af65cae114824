"""Ends with their rest, and the join of the two on which the search spends most of its time."""

from dataclasses import dataclass

from umepi_db.mining.tables import Table, Tables
from umepi_db.runtime.templates import Sql

# From this size on, a table is worth a statement that takes longer to plan.
MANY_ROWS = 20_000


@dataclass(frozen=True)
class Projection:
    """Ends, and the table of events that their slots point into."""

    ends: Table
    rest: Table

    def join(
        self, tables: Tables, stage: str, *, some_ends: Sql | None = None, keys: Sql | None = None, **values: object
    ) -> Sql:
        """A query that joins `later_slots` with `rest`; if given, only for `some_ends` and the events in `keys`."""
        form = "later_slots_of_many" if self.ends.rows >= MANY_ROWS else "later_slots"
        rest: Sql = self.rest
        if keys and self.rest.rows >= MANY_ROWS:
            rest = tables.query("rest_of_events", rest=rest, keys=keys)
        return tables.query(stage, later_slots=tables.query(form, ends=some_ends or self.ends), rest=rest, **values)
