-- Reads a Parquet file's metadata. Yields whether a column is INT96, in which Spark and Hive write instants in UTC,
-- and whether the file holds the schema of an Arrow frame.
SELECT
    EXISTS (FROM parquet_schema({{path}}) WHERE trim(name) = {{name}} AND type = 'INT96'),
    EXISTS (FROM parquet_kv_metadata({{path}}) WHERE key = 'ARROW:schema');
