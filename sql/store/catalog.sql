-- The databases of one DuckDB, and what they hold.

-- name: current
-- Reads DuckDB's catalog. Yields the current database's name, and whether it is read-only.
SELECT database_name, readonly FROM duckdb_databases() WHERE database_name = current_database();

-- name: is_attached
-- Reads DuckDB's catalog. Yields a row if a database has this name.
SELECT 1 FROM duckdb_databases() WHERE lower(database_name) = lower({{catalog}});

-- name: names
-- Reads DuckDB's catalog. Yields the names of the tables and views in one schema, in lower case.
SELECT lower(table_name)
FROM system.information_schema.tables
WHERE table_catalog = {{catalog}} AND lower(table_schema) = lower({{schema}});

-- name: leave_memory
-- Gives a new DuckDB's in-memory database another name, so that a file can be called `memory`.
ATTACH ':memory:' AS {{home}};
USE {{home}};
DETACH memory;

-- name: rewrite
-- Writes a file's catalog again, even if nothing has changed.
PRAGMA force_checkpoint;
CHECKPOINT {{catalog}};
