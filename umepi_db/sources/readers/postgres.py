"""Reads a table or a query of a PostgreSQL database."""

from collections.abc import Callable, Sequence

from umepi_db.core.errors import InputError
from umepi_db.runtime.executor import Row
from umepi_db.runtime.postgres import Server
from umepi_db.runtime.statements import run_statement
from umepi_db.runtime.templates import Sql, identifier, render
from umepi_db.sources import cells
from umepi_db.sources.columns import Column, numbered_repeats
from umepi_db.sources.readers import relations
from umepi_db.sources.readers.queries import Query, chosen_query
from umepi_db.sources.sample import MOST_COLUMNS, MOST_ROWS, Sample, sample_of
from umepi_db.sources.source import Source, SourceSummary

_SQL = "sources/readers/postgres:"
_FLOATS = ("float4", "float8")
_CONVERSIONS = {"timestamptz": "instant", "timestamp": "wall_clock", "date": "wall_clock", "bytea": "bytes"}

Ask = Callable[[str], list[Row]]


def read(source: Source, server: Server) -> SourceSummary:
    source.check_database_is_welcome()
    connection = source.work.connection
    with server.transaction(f"read {source.label}") as database:

        def ask(sql: str) -> list[Row]:
            return database.rows(sql, connection)

        database.execute(render(_SQL + "session"))
        source, query = chosen_query(source, lambda: ask(render(_SQL + "tables")))
        columns, query = _chosen_columns(source, query, ask)
        types = _types(source, query, columns, ask)
        ((zone,),) = ask(render(_SQL + "zone"))
        sent = ", ".join(f"{_sent(column, kind)} AS {identifier(column.alias)}" for column, kind in types.items())
        texts = {column: _received(source, column, kind) for column, kind in types.items()}
        with database.relation(query.selecting(sent), connection) as rows:
            rows.create_view("incoming")
            of_text = [column for column, kind in types.items() if kind in ("text", "varchar", "bpchar")]
            found = database.interruptible(lambda: cells.take(source, Sql("incoming"), texts, text_columns=of_text))
        run_statement(connection, "drop", "DROP VIEW incoming")
    has_instants = any(column.kind == "time" and kind == "timestamptz" for column, kind in types.items())
    return found.timed(session_zone=zone if has_instants else None)


def _chosen_columns(source: Source, query: Query, ask: Ask) -> tuple[list[Column], Query]:
    """With a query of only those, under their aliases. The user may have no right to read a table's other columns."""
    if query.table:
        names = [name for (name,) in ask(render(_SQL + "table_columns", table_in_hex=query.table.encode().hex()))]
        columns = source.choose(names, lambda: _sample(query, len(names), ask), can_read_twice=False)
        chosen = ", ".join(f"{identifier(names[column.at])} AS {identifier(column.alias)}" for column in columns)
        return columns, Query(f"SELECT {chosen} FROM {query.table}")
    names = [name for (name,) in ask(render(_SQL + "query_columns", query=Sql(query.selecting("*"))))]
    columns = source.choose(numbered_repeats(names), lambda: _sample(query, len(names), ask), can_read_twice=False)
    chosen = ", ".join(f"c{column.at} AS {identifier(column.alias)}" for column in columns)
    return columns, Query(f"{query.selecting(chosen)} ({', '.join(f'c{at}' for at in range(len(names)))})")


def _sample(query: Query, width: int, ask: Ask) -> Sample:
    aliases = [f"c{at}" for at in range(width)]
    texts = ", ".join(f"{alias}::text" for alias in aliases[:MOST_COLUMNS])
    try:
        return sample_of(ask(f"{query.selecting(texts)} ({', '.join(aliases)}) LIMIT {MOST_ROWS + 1}"))
    except Exception:  # the driver's, for a column that the user has no right to read. The load has failed already
        return Sample()


def _types(source: Source, query: Query, columns: Sequence[Column], ask: Ask) -> dict[Column, str]:
    wanted = ", ".join(render(_SQL + "base_type", column=identifier(column.alias)) for column in columns)
    found = ask(render(_SQL + "types", query=Sql(query.selecting("*")), types=Sql(wanted)))
    types = {}
    for column, (kind, category) in zip(columns, found, strict=True):
        if category == "A" or kind == "_record":
            raise InputError(relations.not_one_value(source, column, "list"))
        if (category == "C" or kind == "record") and column.kind != "key":
            raise InputError(relations.not_one_value(source, column, "record"))
        types[column] = kind
    return types


def _sent(column: Column, kind: str) -> str:
    """What the server sends: text, but floats as they are, because its text of them depends on a setting."""
    value = identifier(column.alias)
    if kind in _FLOATS:
        return value
    if column.is_name:
        conversion = "numeric_name" if kind == "numeric" else _CONVERSIONS.get(kind, "text")
    elif kind == "bool":
        conversion, value = "text", Sql(f"{value}::integer")
    else:
        conversion = "number" if kind in ("numeric", "money") else _CONVERSIONS.get(kind, "text")
    return render(_SQL + conversion, column=value)


def _received(source: Source, column: Column, kind: str) -> Sql:
    if kind in _FLOATS:
        # Without ".0", as the server writes them, because an append knows repeated content by its text.
        digits = render("sources/readers/typed:float_name", column=identifier(column.alias))
        return digits if column.is_name else render("sources/readers/typed:number", column=digits)
    return relations.json_value(source, column) if kind in ("json", "jsonb") else identifier(column.alias)
