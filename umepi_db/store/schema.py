"""The `umepi` schema: its format, the numbered migrations that lead there, and its views."""

from collections.abc import Callable, Container

import duckdb

from umepi_db.core.errors import InputError, ResourceError
from umepi_db.core.spelling import DB
from umepi_db.runtime.executor import Executor
from umepi_db.runtime.templates import Sql, identifier, part_names, render

# Each format up to this one has its file in sql/store/migrations/.
FORMAT_VERSION = 4
TEMPORARY = Sql("temp.main")
DATASET_TABLES = (
    *("_events", "_points", "_event_types", "_labels", "_rejects", "_returns", "_sources", "_loads", "_datasets"),
)
_TABLES = ("_format", "_runs", "_episodes", "_cases", "_lines", *DATASET_TABLES)
_MACROS = {
    "occurrences(run_id, episode_id)": "store/minimal_occurrences",
    "occurrence_events(run_id)": "store/occurrence_events",
}
_NO_COLUMNS = Sql("")

Relation = Callable[[str], Sql]
"""How a statement reaches the table or view of a name."""


def stored_format(store: Executor, catalog: str, label: str) -> int:
    """The format of the catalog's store, or 0 if it holds none. Raises if this release must not touch it.

    Call it outside a transaction, which the failed look-up would abort.
    """
    try:
        (version,) = store.row("store/schema:version")
    except (duckdb.CatalogException, duckdb.BinderException):
        if store.rows("store/schema:tables", catalog=catalog):
            raise InputError(
                f"{label} has a schema named umepi that umepi-db did not create. Rename it, or choose another {DB}."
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
        if "upgrade" in part_names(step):
            store.rows(f"{step}:upgrade")
    store.rows("store/schema:set_version", version=FORMAT_VERSION)
    in_views, in_macro = _naming(catalog_is_named_umepi)
    _create_views(store, identifier(catalog, "umepi"), _views(in_views))
    # DuckDB checks the macro's names against the current catalog.
    current, _ = store.row("store/catalog:current")
    store.execute("use", f"USE {identifier(catalog, 'main')}")
    _create_macros(store, identifier(catalog, "umepi"), in_macro)
    store.execute("use", f"USE {identifier(current, 'main')}")


def show_kept_columns(store: Executor, catalog: str, columns: Sql, *, catalog_is_named_umepi: bool) -> None:
    """Write the view `lines` again, with these further columns."""
    in_views, _ = _naming(catalog_is_named_umepi)
    _create_views(store, identifier(catalog, "umepi"), {"lines": _views(in_views, columns)["lines"]})


def show_as_migrated(store: Executor, catalog: str, version: int, place: Sql, *, without: Container[str] = ()) -> None:
    """Fill `place`, a schema outside the store, with views that read as the store will once it is migrated."""
    tables = {name: identifier(catalog, "umepi", name) for name in _TABLES}
    for step in _migrations_after(version):
        for name in tables.keys() & part_names(step):
            tables[name] = Sql(f"({render(f'{step}:{name}', earlier=tables[name])})")
    queries = {name: Sql(f"FROM {table}") for name, table in tables.items()} | _views(tables.__getitem__)
    _create_views(store, place, {name: query for name, query in queries.items() if name not in without})
    _create_macros(store, place, tables.__getitem__)


def view_names() -> list[str]:
    return list(part_names("store/views"))


def _migrations_after(version: int) -> list[str]:
    return [f"store/migrations/{number}" for number in range(version + 1, FORMAT_VERSION + 1)]


def _naming(catalog_is_named_umepi: bool) -> tuple[Relation, Relation]:
    """How views, and how macros, name the private tables.

    In a file called umepi.duckdb, `umepi.x` could mean the catalog or the schema, and DuckDB refuses it. Bare names
    work there from DuckDB 1.1 on; everywhere else the prefix serves 1.0 too.
    """
    return (Sql, _wherever_opened) if catalog_is_named_umepi else (_prefixed, _prefixed)


def _views(table: Relation, kept_columns: Sql = _NO_COLUMNS) -> dict[str, Sql]:
    tables = {name: table(name) for name in _TABLES}
    return {name: render(f"store/views:{name}", kept_columns=kept_columns, **tables) for name in view_names()}


def _create_views(store: Executor, place: Sql, queries: dict[str, Sql]) -> None:
    for name, query in queries.items():
        store.rows("store/schema:view", view=Sql(f"{place}.{name}"), query=query, temporary=place == TEMPORARY)


def _create_macros(store: Executor, place: Sql, table: Relation) -> None:
    views = _views(table)

    def relation(name: str) -> Sql:
        """A view is written out, because EXPORT DATABASE puts macros before views."""
        return Sql(f"({views[name]})") if name in views else table(name)

    tables = {name: relation(f"_{name}") for name in ("episodes", "runs", "event_types", "utilities", "points")}
    for signature, body in _MACROS.items():
        query = render(body, load_id=Sql("last_load"), with_points=False, **tables)
        store.rows(
            "store/schema:macro", place=place, signature=Sql(signature), query=query, temporary=place == TEMPORARY
        )


def _prefixed(name: str) -> Sql:
    return Sql(f"umepi.{name}")


def _wherever_opened(name: str) -> Sql:
    """A macro, unlike a view, looks names up from where it is called."""
    return Sql(f"query_table(CASE lower(current_database()) WHEN 'umepi' THEN 'umepi.' ELSE '' END || 'umepi.{name}')")


def next_id(store: Executor, kind: str) -> int:
    """A new id for a 'dataset', 'load' or 'run'."""
    return int(store.row("store/schema:next_id", counter=Sql(f"last_{kind}_id"))[0])
