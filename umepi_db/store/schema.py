"""Creates the `umepi` schema and checks its format version."""

from umepi_db._errors import InputError, ResourceError
from umepi_db._executor import Executor, Sql

FORMAT_VERSION = 1


def is_installed(store: Executor, catalog: str, label: str) -> bool:
    """Whether the catalog holds a store. Raises if it holds one that this release must not touch."""
    names = {name for (name,) in store.rows("schema/relations", catalog=catalog)}
    if not names:
        return False
    if "_format" not in names:
        raise InputError(
            f"{label} has a schema named umepi that umepi-db did not create. Rename it, or choose another --db."
        )
    (version,) = store.row("schema/version")
    if version > FORMAT_VERSION:
        raise ResourceError(
            f"{label} was written by a newer umepi-db (format {version}; this release reads up to format "
            f"{FORMAT_VERSION}). Upgrade umepi-db to open it."
        )
    return True


def install(store: Executor, *, catalog_is_named_umepi: bool = False) -> None:
    store.rows("schema/tables")
    # In a file called umepi.duckdb, `umepi.x` could mean the catalog or the schema, and DuckDB refuses it.
    # Bare names work there from DuckDB 1.1 on; everywhere else the prefix serves 1.0 too.
    store.rows("schema/views", here=Sql("" if catalog_is_named_umepi else "umepi."))


def next_id(store: Executor, kind: str) -> int:
    """A new id for a 'dataset', 'load' or 'run'."""
    return int(store.row("schema/next_id", counter=Sql(f"last_{kind}_id"))[0])
