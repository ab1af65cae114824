"""What the readers of databases share: the query for --table or --query. No database is written to."""

from collections.abc import Callable, Sequence

from umepi_db.core.errors import InputError, did_you_mean
from umepi_db.runtime.templates import identifier
from umepi_db.sources.source import Source

_MOST_LISTED = 30

TableName = tuple[str, ...]


def wrapped(query: str, columns: str) -> str:
    # On lines of its own, in case it ends with a comment.
    return f"SELECT {columns} FROM (\n{query}\n) AS source"


def chosen_query(source: Source, list_tables: Callable[[], Sequence[TableName]]) -> tuple[Source, str]:
    """The source narrowed to what is read, and the user's query or one for the table they named.

    `list_tables` gives full names, the nearest first.
    """
    if source.options.query:
        return source.narrowed("query"), source.options.query.strip().rstrip("; \t\r\n")
    tables, wanted = list_tables(), source.options.table
    if not wanted or not (table := _find_table(wanted, tables)):
        names = list(dict.fromkeys(".".join(table[-2:]).removeprefix("main.") for table in tables))
        listed = ", ".join(map(repr, names[:_MOST_LISTED])) + (" and more" if len(names) > _MOST_LISTED else "")
        has = f"It has {listed}." if names else "It has no tables."
        if not wanted:
            raise InputError(f"{source.label} is a database. Say what to read with --table or --query. {has}")
        near = did_you_mean(wanted, [table[-1] for table in tables])
        raise InputError(f"There is no table {wanted!r} in {source.label}.{near} {has} Check --table.")
    return source.narrowed(f"table {wanted}"), f"SELECT * FROM {identifier(*table)}"


def _find_table(wanted: str, tables: Sequence[TableName]) -> TableName | None:
    """A name is looked up in the catalog and never pasted into SQL. Its exact spelling beats any other case."""
    for fold in (str, str.casefold, lambda name: name.replace('"', "").casefold()):
        for parts in (1, 2, 3):
            for table in tables:
                if fold(".".join(table[-parts:])) == fold(wanted):
                    return table
    return None
