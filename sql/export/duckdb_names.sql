-- Reads DuckDB's catalog. Yields the names of the tables and views in one schema.
SELECT lower(table_name)
FROM system.information_schema.tables
WHERE table_catalog = {{catalog}} AND lower(table_schema) = lower({{schema}});
