"""Writes tables to PostgreSQL."""

from typing import Any

from umepi_db.core.errors import InputError
from umepi_db.core.spelling import mention
from umepi_db.export.tables import ExportedTable, refuse_taken, written_to
from umepi_db.runtime.postgres import Server, Transaction
from umepi_db.runtime.templates import identifier, literal, render
from umepi_db.runtime.workspace import Workspace

# Spelled as PostgreSQL's catalog spells them.
_TYPES = {
    "integer": "integer",
    "bigint": "bigint",
    "double": "double precision",
    "boolean": "boolean",
    "timestamp": "timestamp without time zone",
    "decimal": "numeric",
    "hugeint": "numeric",
    "list": "jsonb",
}
_LONGEST_NAME = 63
_BATCH = 2000


def write_postgres(
    work: Workspace, server: Server, tables: list[ExportedTable], schema: str | None, *, replace: bool
) -> None:
    for name in (schema or "", *(table.name for table in tables)):
        if len(name.encode(errors="replace")) > _LONGEST_NAME:
            raise InputError(
                f"PostgreSQL would cut {name!r} to {_LONGEST_NAME} bytes. Shorten {mention('prefix')} or "
                f"{mention('schema')}."
            )
    with server.transaction(f"write to {server.label}") as target:
        target.execute("SET LOCAL client_encoding = 'UTF8'; SET LOCAL standard_conforming_strings = on")
        ((place, exists),) = target.rows(render("export/targets:postgres_schema", schema=schema), work.connection)
        if not place:
            raise InputError(f"{server.label} has no current schema. Name one with {mention('schema')}.")
        if not exists:
            target.execute(f"CREATE SCHEMA {identifier(place)}")
        names = {table.name: identifier(place, table.name) for table in tables}
        existing = {
            name: target.rows(render("export/targets:postgres_columns", table=str(full)), work.connection)
            for name, full in names.items()
        }
        refuse_taken(server.label, [name for name, columns in existing.items() if columns], replace=replace)
        for table in tables:
            _write(work, target, table, names[table.name], existing[table.name])
        target.commit(written_to(server.label, tables))


def _write(work: Workspace, target: Transaction, table: ExportedTable, name: str, existing: list[Any]) -> None:
    columns = [(column, _TYPES.get(kind.id, "text")) for column, kind in table.columns(work).items()]
    if existing and existing == columns[: len(existing)]:  # an earlier release wrote fewer columns
        target.execute(f"DELETE FROM {name}")  # keeps the grants on it and the views over it
        for column, kind in columns[len(existing) :]:
            target.execute(f"ALTER TABLE {name} ADD COLUMN {identifier(column)} {kind}")
    else:
        definitions = ", ".join(f"{identifier(column)} {kind}" for column, kind in columns)
        target.execute(f"DROP TABLE IF EXISTS {name}; CREATE TABLE {name} ({definitions})")
    # As literals, which PostgreSQL reads as each column's type. A staging table would need the TEMP privilege.
    for batch in table.batches(work, _BATCH):
        values = ", ".join(f"({', '.join(map(literal, row))})" for row in batch)
        target.execute(f"INSERT INTO {name} VALUES {values}")
