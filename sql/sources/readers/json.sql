-- JSON records.

-- name: lines
-- Reads the numbered lines of a JSON Lines file. Yields those that are not blank, and whether each is a record.
SELECT number, line AS record, json_valid(line) AND starts_with(ltrim(line, ' ' || chr(9)), '{') AS is_record
FROM lines
WHERE regexp_matches(line, '\S');

-- name: array
-- Reads a file that holds a JSON array. Yields its elements, numbered from 1, and whether each is a record.
SELECT number, record::VARCHAR AS record, starts_with(record::VARCHAR, '{') AS is_record
FROM read_json_objects({{path}}, format = 'array', compression = 'uncompressed', hive_partitioning = false)
    WITH ORDINALITY AS file (record, number);

-- name: structure
-- Reads records. Yields each shape that they come in, as a JSON object of keys and types, in order of first use.
SELECT json_structure(record)::VARCHAR AS shape FROM records WHERE is_record GROUP BY shape ORDER BY min(number);

-- name: cell
-- Reads a row of records. Yields one of its values as text, in the form that a cell takes.
CASE
    WHEN NOT is_record THEN NULL
    WHEN json_type(record, {{pointer}}) <> 'DOUBLE' THEN json_extract_string(record, {{pointer}})
    WHEN {{is_name}} THEN regexp_replace(json_extract_string(record, {{pointer}}), '\.0$', '')
    ELSE chr(31) || json_extract_string(record, {{pointer}})
END

-- name: problem
-- Reads a row of records. Yields why it cannot be an event, or NULL.
CASE
    WHEN NOT is_record THEN 'is not a JSON object: ' || left(record, 80)
    WHEN list_has_any(json_type(record, {{pointers}}::VARCHAR[]), ['ARRAY', 'OBJECT'])
        THEN 'has an array or an object where one value belongs: ' || left(record, 80)
END

-- name: values
-- Reads a row of records. Yields a list of its values as text.
CASE WHEN is_record THEN json_extract_string(record, {{pointers}}) END
