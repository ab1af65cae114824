-- Reads DuckDB's catalog. Yields the full name of each table and view, in the order in which a bare name finds them.
SELECT table_catalog, table_schema, table_name
FROM system.information_schema.tables
WHERE table_catalog IN (current_database(), 'temp') OR {{all_catalogs}}
ORDER BY
    table_catalog <> 'temp', table_catalog <> current_database(), table_schema <> current_schema(),
    table_schema = 'umepi', table_schema, table_name;
