-- What an export asks of the database that it writes to.

-- name: duckdb_table
-- Reads a scratch Parquet file. Yields it as a table.
CREATE SCHEMA IF NOT EXISTS {{schema}};
CREATE OR REPLACE TABLE {{table}} AS SELECT * FROM read_parquet({{path}}, hive_partitioning = false);

-- name: postgres_schema
-- Runs in PostgreSQL. Yields the schema to write to, by default the current one, and whether it exists.
SELECT name, EXISTS (SELECT FROM pg_catalog.pg_namespace WHERE nspname = name)
FROM (SELECT coalesce({{schema}}::text, current_schema()::text) AS name) AS chosen

-- name: postgres_columns
-- Runs in PostgreSQL. Yields the columns of the table or view of a given name, if there is one.
SELECT a.attname::text, pg_catalog.format_type(a.atttypid, a.atttypmod)
FROM pg_catalog.pg_attribute a
WHERE a.attrelid = to_regclass({{table}}) AND a.attnum > 0 AND NOT a.attisdropped
ORDER BY a.attnum

-- name: sqlite_names
-- Runs in SQLite. Yields the names of its tables and views.
SELECT name FROM sqlite_master WHERE type IN ('table', 'view');
