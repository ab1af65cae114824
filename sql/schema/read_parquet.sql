-- Reads a scratch Parquet file. Yields its rows.
SELECT * FROM read_parquet({{path}}, hive_partitioning = false);
