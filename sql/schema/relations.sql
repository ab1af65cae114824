-- Reads DuckDB's catalog. Yields the names of the tables in a catalog's umepi schema.
SELECT table_name FROM duckdb_tables() WHERE database_name = $catalog AND lower(schema_name) = 'umepi';
