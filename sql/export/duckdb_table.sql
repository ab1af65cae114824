-- Reads a scratch Parquet file. Yields it as a table.
CREATE SCHEMA IF NOT EXISTS {{schema}};
CREATE OR REPLACE TABLE {{table}} AS SELECT * FROM read_parquet({{path}}, hive_partitioning = false);
