"""Writes tables to a DuckDB file."""

from pathlib import Path

from umepi_db.core.errors import InputError
from umepi_db.core.spelling import mention
from umepi_db.export.tables import ExportedTable, refuse_taken, written_to
from umepi_db.runtime.templates import identifier
from umepi_db.runtime.workspace import Workspace
from umepi_db.store.base import transaction
from umepi_db.store.file import FileStore


def write_duckdb(
    work: Workspace, path: Path, tables: list[ExportedTable], schema: str | None, *, replace: bool
) -> None:
    schema = schema or "main"
    if schema.lower() == "umepi":
        raise InputError(f"The schema umepi is reserved for umepi-db's own store. Choose another {mention('schema')}.")
    carriers = {table.name: str(work.folder / f"{table.staged}.parquet") for table in tables}
    for table in tables:
        work.rows("runtime/parquet:write", table=identifier(table.staged), path=carriers[table.name])
    with FileStore(path).opened(work, write=True) as target, transaction(target):
        target.outcome = written_to(str(path), tables)
        existing = {name for (name,) in target.rows("store/catalog:names", catalog=target.catalog, schema=schema)}
        refuse_taken(str(path), [name for name in carriers if name.lower() in existing], replace=replace)
        for name, carrier in carriers.items():
            place = (target.catalog, schema)
            target.rows(
                "export/targets:duckdb_table", schema=identifier(*place), table=identifier(*place, name), path=carrier
            )
