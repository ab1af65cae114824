-- Reads a table that was sent as Parquet. Yields it with the {{columns}} cast back to their types.
SELECT {{columns}} FROM read_parquet({{path}}, hive_partitioning = false);
