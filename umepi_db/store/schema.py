"""The `umepi` schema: its format, the numbered migrations that lead there, and its views."""

from collections.abc import Callable

import duckdb

from umepi_db.core.errors import InputError, ResourceError
from umepi_db.runtime.executor import Executor
from umepi_db.runtime.templates import Sql, identifier, part_names, render

# Each format up to this one has its file in sql/store/migrations/.
FORMAT_VERSION = 2
TEMPORARY = Sql("temp.main")
DATASET_TABLES = ("_events", "_points", "_event_types", "_rejects", "_sources", "_loads", "_datasets")
_TABLES = ("_format", "_runs", "_episodes", *DATASET_TABLES)


def stored_format(store: Executor, catalog: str, label: str) -> int:
    """The format of the catalog's store, or 0 if it holds none. Raises if this release must not touch it.

    Call it outside a transaction, which the failed look-up would abort.
    """
    try:
        (version,) = store.row("store/schema:version")
    except (duckdb.CatalogException, duckdb.BinderException):
        if store.rows("store/schema:tables", catalog=catalog):
            raise InputError(
                f"{label} has a schema named umepi that umepi-db did not create. Rename it, or choose another --db."
            ) from None
        return 0
    if version > FORMAT_VERSION:
        raise ResourceError(
            f"{label} was written by a newer umepi-db (format {version}; this release reads up to format "
            f"{FORMAT_VERSION}). Upgrade umepi-db to open it."
        )
    return int(version)


def migrate(store: Executor, catalog: str, version: int, *, catalog_is_named_umepi: bool = False) -> None:
    """Bring a store of this format, or with 0 none at all, up to date. The caller holds the transaction."""
    if version == FORMAT_VERSION:
        return
    for step in _migrations_after(version):
        store.rows(f"{step}:upgrade")
    store.rows("store/schema:set_version", version=FORMAT_VERSION)
    # In a file called umepi.duckdb, `umepi.x` could mean the catalog or the schema, and DuckDB refuses it.
    # Bare names work there from DuckDB 1.1 on; everywhere else the prefix serves 1.0 too.
    _create_views(store, identifier(catalog, "umepi"), _views(here=Sql("" if catalog_is_named_umepi else "umepi.")))
    relation = _wherever_opened if catalog_is_named_umepi else lambda name: Sql(f"umepi.{name}")
    episode = stored_episode(Sql("run_id"), Sql("episode_id"), relation)
    # DuckDB checks the macro's names against the current catalog.
    ((current,),) = store.connection.execute("SELECT current_database()").fetchall()
    store.connection.execute(f"USE {identifier(catalog, 'main')}")
    store.rows("store/schema:occurrences_macro", minimal_occurrences=minimal_occurrences(episode, relation))
    store.connection.execute(f"USE {identifier(current, 'main')}")


def show_as_migrated(store: Executor, catalog: str, version: int, place: Sql) -> None:
    """Fill `place`, a schema outside the store, with views that read as the store will once it is migrated."""
    tables = {name: Sql(f"FROM {identifier(catalog, 'umepi', name)}") for name in _TABLES}
    for step in _migrations_after(version):
        for name in tables.keys() & part_names(step):
            tables[name] = render(f"{step}:{name}", earlier=Sql(f"({tables[name]})"))
    _create_views(store, place, tables | _views(here=Sql(f"{place}.")))


def _migrations_after(version: int) -> list[str]:
    return [f"store/migrations/{number}" for number in range(version + 1, FORMAT_VERSION + 1)]


def _views(here: Sql) -> dict[str, Sql]:
    return {name: render(f"store/views:{name}", here=here) for name in part_names("store/views")}


def _create_views(store: Executor, place: Sql, queries: dict[str, Sql]) -> None:
    for name, query in queries.items():
        store.rows("store/schema:view", view=Sql(f"{place}.{name}"), query=query, temporary=place == TEMPORARY)


def _wherever_opened(name: str) -> Sql:
    """A macro, unlike a view, looks names up from where it is called."""
    return Sql(f"query_table(CASE lower(current_database()) WHEN 'umepi' THEN 'umepi.' ELSE '' END || 'umepi.{name}')")


def stored_episode(run_id: int | Sql, episode_id: int | Sql, relation: Callable[[str], Sql]) -> Sql:
    tables = {name: relation(f"_{name}") for name in ("episodes", "runs")}
    return render("store/stored_episode", run_id=run_id, episode_id=episode_id, **tables)


def minimal_occurrences(episode: Sql, relation: Callable[[str], Sql]) -> Sql:
    tables = {name: relation(f"_{name}") for name in ("event_types", "utilities", "points")}
    return render("store/minimal_occurrences", episode=episode, **tables)


def next_id(store: Executor, kind: str) -> int:
    """A new id for a 'dataset', 'load' or 'run'."""
    return int(store.row("store/schema:next_id", counter=Sql(f"last_{kind}_id"))[0])
