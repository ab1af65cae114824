-- A Parquet file's metadata.

-- name: arrow_schema
-- Yields the schema of the Arrow frame that the file was saved from, if any.
SELECT any_value(value) FROM parquet_kv_metadata({{path}}) WHERE key = 'ARROW:schema';

-- name: is_int96
-- Yields whether a column is INT96, in which Spark and Hive write instants in UTC.
SELECT EXISTS (FROM parquet_schema({{path}}) WHERE trim(name) = {{name}} AND type = 'INT96');
