-- Yields a temporary view of a scratch Parquet file.
CREATE TEMPORARY VIEW {{view}} AS SELECT * FROM read_parquet({{path}}, hive_partitioning = false);
