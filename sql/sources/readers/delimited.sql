-- Text files, as fields or as whole lines.

-- name: read_csv
-- Reads a UTF-8 file whose dialect is known. Yields every column as text, and fails on an irregular row.
read_csv(
    {{path}}, columns = {{columns}}, delim = {{delimiter}}, quote = {{quote}}, escape = {{quote}}, skip = {{skip}},
    header = false, auto_detect = false, strict_mode = true, compression = 'none', hive_partitioning = false,
    max_line_size = {{longest_line}}, buffer_size = {{buffer}}
)

-- name: numbered_lines
-- Reads a text file as a relation of one column. Yields each line with its number, blank lines included.
SELECT number, line FROM {{relation}} WITH ORDINALITY AS file (line, number);

-- name: has_filler_rows
-- Reads one source's cells. Yields whether a row may be an empty row or the header again.
-- A role that comes from the file's path is filled even in an empty row.
SELECT count(*) > 0
FROM {{cells}}
WHERE source_id = {{source_id}} AND CASE
    WHEN event IS NULL OR event <= ' ~' THEN trimmed(event) IS NULL AND (
        {{has_constants}} OR trimmed(concat(sequence, time, quantity, amount)) IS NULL
    )
    ELSE event = {{event_header}}
END;
