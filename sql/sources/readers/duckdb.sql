-- Reads DuckDB's catalog. Yields each table and view, as `_Table` in queries.py describes it.
-- The store's own `events` must not hide a table of the user's.
SELECT
    table_catalog, table_schema, table_name, in_search_path(table_catalog, table_schema) AS is_on_path,
    table_catalog IN (current_database(), 'temp'), table_schema = 'umepi' AS is_last_resort
FROM system.information_schema.tables
WHERE table_catalog IN (current_database(), 'temp') OR {{all_catalogs}}
ORDER BY is_on_path DESC, is_last_resort ASC, table_schema ASC, table_name ASC, table_catalog ASC;
