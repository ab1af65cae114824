"""What the readers of databases share: the query for --table or --query. No database is written to."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass

from umepi_db.core.errors import InputError, did_you_mean
from umepi_db.core.wording import listed
from umepi_db.runtime.executor import Row
from umepi_db.runtime.templates import Sql, identifier
from umepi_db.sources import ocel
from umepi_db.sources.source import Source

_MOST_LISTED = 30


@dataclass(frozen=True)
class Query:
    text: str
    table: Sql | None = None
    """The table that it reads whole, if it stands for --table."""

    def selecting(self, columns: str) -> str:
        # On lines of its own, in case it ends with a comment.
        return f"SELECT {columns} FROM (\n{self.text}\n) AS source"


@dataclass(frozen=True)
class _Table:
    """A row of a reader's statement `tables`."""

    catalog: str | None
    schema: str
    name: str
    is_on_path: bool
    is_in_current_catalog: bool
    is_last_resort: bool

    @property
    def parts(self) -> tuple[str, ...]:
        return (self.catalog, self.schema, self.name) if self.catalog else (self.schema, self.name)

    def spellings(self) -> Iterator[tuple[int, tuple[str, ...], tuple[str, ...]]]:
        """Each way to name it: how far-fetched that is, the name, and what to call it in SQL."""
        if self.is_on_path:  # left bare, so that the database follows its own path
            yield 0, (self.name,), (self.name,)
        yield 4 + self.is_last_resort, (self.name,), self.parts
        yield 1 if self.is_in_current_catalog else 3, self.parts[-2:], self.parts
        yield 1, self.parts, self.parts
        if self.catalog and self.schema == "main":
            yield 2, (self.catalog, self.name), self.parts


def chosen_query(source: Source, list_tables: Callable[[], Iterable[Row]]) -> tuple[Source, Query]:
    """The source narrowed to what is read, and the user's query or one for the table they named."""
    if source.options.query:
        return source.narrowed("query"), Query(source.options.query.strip().rstrip("; \t\r\n"))
    tables, wanted, caller = [_Table(*row) for row in list_tables()], source.options.table, source.caller
    if source.holds_events and (not wanted or wanted.lower().startswith("event")):
        ocel.check_tables(source.label, [table.name for table in tables])
    if not wanted:
        raise InputError(
            f"{source.label} is a database. Say what to read with {caller.mention('table', 'query', joint='or')}. "
            f"{_contents(tables)}"
        )
    matches = _nearest(wanted, tables)
    if not matches:
        near = did_you_mean(wanted, [table.name for table in tables])
        raise InputError(
            f"There is no table {wanted!r} in {source.label}.{near} {_contents(tables)}{caller.check('table')}"
        )
    if len(matches) > 1:
        names = " or ".join(repr(".".join(parts)) for parts in matches[:_MOST_LISTED])
        raise InputError(
            f"In {source.label}, {wanted!r} could be {names}. Give {caller.mention('table')} one of these names."
        )
    table = identifier(*matches[0])
    return source.narrowed(f"table {wanted}"), Query(f"SELECT * FROM {table}", table)


def _contents(tables: Sequence[_Table]) -> str:
    names = list(dict.fromkeys(f"{table.schema}.{table.name}".removeprefix("main.") for table in tables))
    return f"It has {listed([name[:60] for name in names], _MOST_LISTED)}." if names else "It has no tables."


def _nearest(wanted: str, tables: Sequence[_Table]) -> list[tuple[str, ...]]:
    """A name is looked up in the catalog and never pasted into SQL.

    The search path counts first. Then its exact spelling beats what SQL makes of it, and that beats any other case.
    """
    as_sql = re.sub(
        r'"((?:[^"]|"")+)"|[^"]+', lambda part: part[1].replace('""', '"') if part[1] else part[0].lower(), wanted
    )
    loosely = wanted.replace('"', "").casefold()
    ranked: dict[tuple[int, int], list[tuple[str, ...]]] = {}
    for table in tables:
        for distance, parts, in_sql in table.spellings():
            name = ".".join(parts)
            fits = [name == wanted, name == as_sql, name.replace('"', "").casefold() == loosely]
            if any(fits):
                ranked.setdefault((distance, fits.index(True)), []).append(in_sql)
    return list(dict.fromkeys(ranked[min(ranked)])) if ranked else []
