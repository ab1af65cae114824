-- Reads one source's cells. Yields whether a row may be an empty row or the header again.
-- A role that comes from the file's path is filled even in an empty row.
SELECT count(*) > 0
FROM {{cells}}
-- The plain comparisons come first, because the scan can skip most rows by them.
WHERE source_id = {{source_id}} AND ({{cell}} IS NULL OR {{cell}} <= ' ~' OR {{cell}} = {{heading}}) AND CASE
    WHEN {{cell}} IS NULL OR {{cell}} <= ' ~' THEN trimmed({{cell}}) IS NULL AND (
        {{has_constants}} OR trimmed(concat({{every_cell}})) IS NULL
    )
    ELSE {{cell}} = {{heading}}
END;
