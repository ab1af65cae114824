"""Reads a table or a query of a PostgreSQL database."""

from umepi_db.core.errors import InputError
from umepi_db.runtime.postgres import Server
from umepi_db.runtime.templates import Sql, identifier, render
from umepi_db.sources import cells
from umepi_db.sources.readers.queries import chosen_query, wrapped
from umepi_db.sources.source import Found, Source, blaming


def read(source: Source, server: Server) -> Found:
    if source.is_price_list:
        raise InputError(f"{source.label} is a database, but --utilities takes a file. Join the prices in --query.")
    connection = source.work.connection
    with server.transaction(f"read {source.label}") as database, blaming(source.label):
        database.execute(render("sources/readers/postgres:session"))
        tables = render("sources/readers/postgres:tables")
        source, query = chosen_query(source, lambda: database.rows(tables, connection))
        with database.stream(wrapped(query, "*") + " LIMIT 0") as empty:
            names = connection.from_arrow(empty.__arrow_c_stream__()).columns
        aliases = {column: identifier(column.alias) for column in source.choose(names)}
        texts = [
            render("sources/readers/postgres:cell", column=Sql(f"c{column.at}"), is_name=column.is_name)
            + f" AS {alias}"
            for column, alias in aliases.items()
        ]
        renamed = f" ({', '.join(f'c{at}' for at in range(len(names)))})"
        with database.stream(wrapped(query, ", ".join(texts)) + renamed) as rows:
            connection.from_arrow(rows.__arrow_c_stream__()).create_view("incoming")
            found = database.interruptible(lambda: cells.take(source, Sql("incoming"), aliases))
        connection.execute("DROP VIEW incoming")
    return found
