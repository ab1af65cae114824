"""Creates the `umepi` schema and checks its format version."""

from collections.abc import Callable

import duckdb

from umepi_db.core.errors import InputError, ResourceError
from umepi_db.runtime.executor import Executor
from umepi_db.runtime.templates import Sql, identifier, render

FORMAT_VERSION = 1


def is_installed(store: Executor, catalog: str, label: str) -> bool:
    """Whether the catalog holds a store. Raises if it holds one that this release must not touch.

    Call it outside a transaction, which the failed look-up would abort.
    """
    try:
        (version,) = store.row("schema/version")
    except (duckdb.CatalogException, duckdb.BinderException):
        if store.rows("schema/relations", catalog=catalog):
            raise InputError(
                f"{label} has a schema named umepi that umepi-db did not create. Rename it, or choose another --db."
            ) from None
        return False
    if version > FORMAT_VERSION:
        raise ResourceError(
            f"{label} was written by a newer umepi-db (format {version}; this release reads up to format "
            f"{FORMAT_VERSION}). Upgrade umepi-db to open it."
        )
    return True


def install(store: Executor, catalog: str, *, catalog_is_named_umepi: bool = False) -> None:
    store.rows("schema/tables")
    # In a file called umepi.duckdb, `umepi.x` could mean the catalog or the schema, and DuckDB refuses it.
    # Bare names work there from DuckDB 1.1 on; everywhere else the prefix serves 1.0 too.
    store.rows("schema/views", here=Sql("" if catalog_is_named_umepi else "umepi."))
    relation = _wherever_opened if catalog_is_named_umepi else lambda name: Sql(f"umepi.{name}")
    episode = stored_episode(Sql("run_id"), Sql("episode_id"), relation)
    # DuckDB checks the macro's names against the current catalog.
    ((current,),) = store.connection.execute("SELECT current_database()").fetchall()
    store.connection.execute(f"USE {identifier(catalog, 'main')}")
    store.rows("schema/occurrences_macro", minimal_occurrences=minimal_occurrences(episode, relation))
    store.connection.execute(f"USE {identifier(current, 'main')}")


def _wherever_opened(name: str) -> Sql:
    """A macro, unlike a view, looks names up from where it is called."""
    return Sql(f"query_table(CASE lower(current_database()) WHEN 'umepi' THEN 'umepi.' ELSE '' END || 'umepi.{name}')")


def stored_episode(run_id: int | Sql, episode_id: int | Sql, relation: Callable[[str], Sql]) -> Sql:
    tables = {name: relation(f"_{name}") for name in ("episodes", "runs")}
    return render("schema/stored_episode", run_id=run_id, episode_id=episode_id, **tables)


def minimal_occurrences(episode: Sql, relation: Callable[[str], Sql]) -> Sql:
    tables = {name: relation(f"_{name}") for name in ("event_types", "utilities", "points")}
    return render("schema/minimal_occurrences", episode=episode, **tables)


def next_id(store: Executor, kind: str) -> int:
    """A new id for a 'dataset', 'load' or 'run'."""
    return int(store.row("schema/next_id", counter=Sql(f"last_{kind}_id"))[0])
