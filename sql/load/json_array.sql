-- Reads a file that holds a JSON array. Yields its elements, numbered from 1, and whether each is a record.
SELECT number, record::VARCHAR AS record, starts_with(record::VARCHAR, '{') AS is_record
FROM read_json_objects({{path}}, format = 'array', compression = 'uncompressed', hive_partitioning = false)
    WITH ORDINALITY AS file (record, number);
