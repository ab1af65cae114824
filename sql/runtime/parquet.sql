-- Scratch Parquet files, which carry tables from one DuckDB to another.

-- name: write
-- Writes a table to a scratch Parquet file, to carry it to another DuckDB.
COPY {{table}} TO {{path}} (FORMAT parquet);

-- name: read
-- Reads a scratch Parquet file. Yields its rows.
SELECT * FROM read_parquet({{path}}, hive_partitioning = false);

-- name: view
-- Yields a temporary view of a scratch Parquet file.
CREATE TEMPORARY VIEW {{view}} AS SELECT * FROM read_parquet({{path}}, hive_partitioning = false);
