"""--query on a file or a frame: its reader fetches every column as text, and the query reads them as `source`.

So a layout that is not one row for each event needs a query, and no reader of its own.
"""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace

from umepi_db.core.errors import InputError
from umepi_db.core.spelling import mention
from umepi_db.runtime.templates import Sql, identifier
from umepi_db.sources import cells
from umepi_db.sources.columns import Roles, Table, Wanted, numbered_repeats
from umepi_db.sources.readers import duckdb_tables, relations
from umepi_db.sources.source import Source, SourceSummary, blaming

MOST_COLUMNS = 5000


class _EveryColumn(Wanted):
    table = "source_cells"
    holds_events = takes_nested = True

    def __init__(self, source: Source) -> None:
        self._source, self.caller = source, source.caller
        self.names: list[str] = []

    def fit(self, columns: Sequence[str]) -> int:
        return self._source.wanted.fit(columns)

    def choose(self, table: Table) -> Roles:
        if len(table.names) > MOST_COLUMNS:
            raise InputError(
                f"{table.label} has {len(table.names):,} columns, and {mention('query')} can read {MOST_COLUMNS:,}."
            )
        self.names = numbered_repeats([name.strip() for name in table.names])
        self.kinds = {f"c{at}": "name" for at in range(len(self.names))}
        cells.create_table(self._source.work, self)
        return {cell: (at,) for at, cell in enumerate(self.kinds)}


def through_query(source: Source, read: Callable[[Source], SourceSummary]) -> SourceSummary:
    """What `read` gives, or with a query what that makes of it."""
    if not (query := source.options.query):
        return read(source)
    if not re.search(r"(?i)\bsource\b", query):
        raise InputError(
            f"{source.label} is not a database, so {mention('query')} must read it as the table called source, as in "
            "SELECT * FROM source."
        )
    work, every = source.work, _EveryColumn(source)
    whole = read(replace(source, wanted=every, own_sequence=None))
    columns = (f"{cell} AS {identifier(name)}" for cell, name in zip(every.kinds, every.names, strict=True))
    work.rows("sources/readers/reshaping:view", columns=Sql(", ".join(columns)))
    # The query sees the columns that folders give, and decides which of them remain.
    source = replace(source, label=f"the query on {source.label}", partition={})
    with blaming(source.label), duckdb_tables.in_zone_of(source, work):
        result = duckdb_tables.selected(work.connection, query)
        found = relations.read_own(source, *relations.chosen(source, result, can_read_twice=True))
    malformed = work.insert(Sql("cells BY NAME"), "sources/readers/reshaping:malformed", source_id=source.source_id)
    work.drop(every.table)
    return replace(
        found, rows=found.rows + malformed, delimiter=whole.delimiter, notes=whole.notes, warnings=whole.warnings
    ).timed(is_utc=whole.time_origin.is_utc)
