"""Reads a table or a query from DuckDB, SQLite or PostgreSQL. None of them is written to."""

import contextlib
import sqlite3
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

import duckdb

from umepi_db.core.errors import InputError, ResourceError, did_you_mean
from umepi_db.runtime.postgres import Server
from umepi_db.runtime.templates import Sql, identifier, render
from umepi_db.sources import relations
from umepi_db.sources.grid import take_rows
from umepi_db.sources.intake import NAME_ROLES, Intake, blaming
from umepi_db.store.base import Store
from umepi_db.store.connection import ConnectionStore

_MOST_LISTED = 30

TableName = tuple[str, ...]


def read_duckdb(intake: Intake, store: Store) -> None:
    with _duckdb_connection(intake, store) as connection, blaming(intake.label):
        tables = render("load/duckdb_tables", all_catalogs=connection is not intake.work.connection)
        query = _query(intake, lambda: connection.sql(tables).fetchall())
        # Parsed and bound first, because only those failures leave a caller's open transaction usable.
        statements = connection.extract_statements(query)
        if len(statements) != 1 or statements[0].type != duckdb.StatementType.SELECT:
            raise InputError("--query takes one SELECT statement.")
        relations.carry_relation(intake, connection.sql(query))
    relations.read_carried(intake)


@contextlib.contextmanager
def _duckdb_connection(intake: Intake, store: Store) -> Iterator[duckdb.DuckDBPyConnection]:
    if isinstance(store, ConnectionStore):
        yield store.connection  # not a cursor, which would miss temporary and uncommitted tables
        return
    if not store.exists():
        raise InputError(f"There is no database at {store.label} to read from. Name a source, or check --db.")
    with store.opened(intake.work, write=False) as session:
        session.connection.execute(f"USE {identifier(session.catalog)}")
        yield session.connection


def read_sqlite(intake: Intake, path: Path) -> None:
    try:
        with contextlib.closing(sqlite3.connect(f"{path.resolve().as_uri()}?mode=ro", uri=True, timeout=10)) as source:
            source.set_progress_handler(lambda: 0, 100_000)  # lets Python see Ctrl-C during a long query
            source.create_function("shortest", 1, repr, deterministic=True)
            query = _query(intake, lambda: source.execute(render("load/sqlite_tables")).fetchall())
            names = [column[0] for column in source.execute(_wrapped(query, "*") + " LIMIT 0").description]
            roles = intake.choose(names)
            cells = [
                render("load/sqlite_cell", column=identifier(names[at]), is_name=role in NAME_ROLES)
                for role, at in roles.items()
            ]
            take_rows(intake, roles, source.execute(_wrapped(query, ", ".join(["NULL", "NULL", *cells]))))
    except sqlite3.Error as error:
        if str(error) == "interrupted":
            raise KeyboardInterrupt from None
        kind = ResourceError if "is locked" in str(error) else InputError
        raise kind(f"Cannot read {intake.label}: {error}.") from error


def read_postgres(intake: Intake, server: Server) -> None:
    connection = intake.work.connection
    with server.transaction(f"read {intake.label}") as source, blaming(intake.label):
        source.execute(render("load/postgres_session"))
        query = _query(intake, lambda: source.rows(render("load/postgres_tables"), connection))
        with source.stream(_wrapped(query, "*") + " LIMIT 0") as empty:
            names = connection.from_arrow(empty.__arrow_c_stream__()).columns
        roles = intake.choose(names)
        cells = [
            render("load/postgres_cell", column=Sql(f"c{at}"), is_name=role in NAME_ROLES) + f" AS {identifier(role)}"
            for role, at in roles.items()
        ]
        renamed = f" ({', '.join(f'c{at}' for at in range(len(names)))})"
        with source.stream(_wrapped(query, ", ".join(cells)) + renamed) as rows:
            connection.from_arrow(rows.__arrow_c_stream__()).create_view("incoming")
            source.interruptible(lambda: intake.take(Sql("incoming"), {role: identifier(role) for role in roles}))
        connection.execute("DROP VIEW incoming")


def _wrapped(query: str, columns: str) -> str:
    # On lines of its own, in case it ends with a comment.
    return f"SELECT {columns} FROM (\n{query}\n) AS source"


def _query(intake: Intake, list_tables: Callable[[], Sequence[TableName]]) -> str:
    """The user's query, or one for the table they named. `list_tables` gives full names, the nearest first."""
    if intake.options.query:
        intake.label += ", query"
        return intake.options.query.strip().rstrip("; \t\r\n")
    tables, wanted = list_tables(), intake.options.table
    if not wanted or not (table := _find_table(wanted, tables)):
        names = list(dict.fromkeys(".".join(table[-2:]).removeprefix("main.") for table in tables))
        listed = ", ".join(map(repr, names[:_MOST_LISTED])) + (" and more" if len(names) > _MOST_LISTED else "")
        has = f"It has {listed}." if names else "It has no tables."
        if not wanted:
            raise InputError(f"{intake.label} is a database. Say what to read with --table or --query. {has}")
        near = did_you_mean(wanted, [table[-1] for table in tables])
        raise InputError(f"There is no table {wanted!r} in {intake.label}.{near} {has} Check --table.")
    intake.label += f", table {wanted}"
    return f"SELECT * FROM {identifier(*table)}"


def _find_table(wanted: str, tables: Sequence[TableName]) -> TableName | None:
    """A name is looked up in the catalog and never pasted into SQL. Its exact spelling beats any other case."""
    for fold in (str, str.casefold, lambda name: name.replace('"', "").casefold()):
        for parts in (1, 2, 3):
            for table in tables:
                if fold(".".join(table[-parts:])) == fold(wanted):
                    return table
    return None
