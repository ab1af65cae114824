"""Reads a table, a query or a relation of a DuckDB database."""

import contextlib
from collections.abc import Iterator
from dataclasses import replace

import duckdb

from umepi_db.core.errors import InputError, unspelled
from umepi_db.core.spelling import DB, mention
from umepi_db.runtime.executor import Executor
from umepi_db.runtime.signatures import is_duckdb
from umepi_db.runtime.templates import identifier, literal, render
from umepi_db.sources.files.locate import File
from umepi_db.sources.readers import relations
from umepi_db.sources.readers.queries import chosen_query
from umepi_db.sources.source import Source, SourceSummary, blaming
from umepi_db.store.base import Store
from umepi_db.store.connection import ConnectionStore
from umepi_db.store.file import FileStore


def recognises(file: File) -> bool:
    return b"\0" in file.start and is_duckdb(file.path)  # text can spell the signature too, but holds no NUL


def read_file(source: Source, file: File) -> SourceSummary:
    return read_store(source, FileStore(file.path))


def read_store(source: Source, store: Store) -> SourceSummary:
    if not store.exists():
        return _read_without_database(source, store)
    with _connection(source, store) as connection, blaming(source.label):
        tables = render("sources/readers/duckdb", all_catalogs=connection is not source.work.connection)
        source, query = chosen_query(source, lambda: connection.sql(tables).fetchall())
        # On a caller's connection, even a table may be a view of a stream.
        can_read_twice = bool(query.table) and isinstance(store, FileStore)
        types = relations.carry(source, selected(connection, query.text), can_read_twice=can_read_twice)
        ((zone,),) = connection.sql("SELECT current_setting('TimeZone')").fetchall()
    return relations.read_carried(source, types).timed(session_zone=zone if relations.has_instants(types) else None)


def _read_without_database(source: Source, store: Store) -> SourceSummary:
    """A query may name files, and then needs no database."""
    absence = f"There is no database at {store.label} to read from. Name a source, or check {DB}."
    if not (query := source.options.query):
        raise InputError(absence)
    source = replace(source, label="the query")
    with source.work.another_duckdb() as connection, in_zone_of(source, source.work.on(connection)):
        try:
            with blaming(source.label):
                return read_relation(source, selected(connection, query))
        except InputError as error:
            if "Table with name" in str(error):
                raise InputError(f"{unspelled(error)} {absence}") from None
            raise


def selected(connection: duckdb.DuckDBPyConnection, query: str) -> duckdb.DuckDBPyRelation:
    """Parsed and bound before it runs, because only those failures leave a caller's open transaction usable."""
    statements = connection.extract_statements(query)
    if len(statements) != 1 or statements[0].type != duckdb.StatementType.SELECT:
        raise InputError(f"{mention('query')} takes one SELECT statement.")
    return connection.sql(query)


def read_relation(source: Source, relation: duckdb.DuckDBPyRelation) -> SourceSummary:
    with blaming(source.label):
        types = relations.carry(source, relation)
    return relations.read_carried(source, types)


@contextlib.contextmanager
def _connection(source: Source, store: Store) -> Iterator[duckdb.DuckDBPyConnection]:
    if isinstance(store, ConnectionStore):
        yield store.connection  # not a cursor, which would miss temporary and uncommitted tables
        return
    with store.opened(source.work, write=False, as_client=True) as session, in_zone_of(source, session):
        session.execute("settings", f"USE {identifier(session.catalog)}")
        yield session.connection


@contextlib.contextmanager
def in_zone_of(source: Source, session: Executor) -> Iterator[None]:
    """A file has no zone of its own, and a query such as `ts::DATE` needs one."""
    session.execute("settings", f"SET SESSION TimeZone = {literal(source.zone or 'UTC')}")
    try:
        yield
    finally:
        with contextlib.suppress(duckdb.Error):  # the connection may be the workspace's, and may have failed
            session.execute("settings", "SET SESSION TimeZone = 'UTC'")
