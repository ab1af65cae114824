-- Tables on their way to another DuckDB.

-- name: pack
-- Writes the {{columns}} of a {{table}} as Parquet. Looking for dictionaries would take longer than sending the bytes.
COPY (SELECT {{columns}} FROM {{table}}) TO {{path}} (FORMAT parquet, COMPRESSION snappy, DICTIONARY_SIZE_LIMIT 0);

-- name: unpack
-- Reads such a file. Yields it with the {{columns}} cast back to their types.
SELECT {{columns}} FROM read_parquet({{path}}, hive_partitioning = false);
