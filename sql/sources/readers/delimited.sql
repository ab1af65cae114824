-- Reads one source's cells. Yields whether a row may be an empty row or the header again.
-- A role that comes from the file's path is filled even in an empty row.
SELECT count(*) > 0
FROM {{cells}}
-- The plain comparisons come first, because the scan can skip most rows by them.
WHERE source_id = {{source_id}} AND (event IS NULL OR event <= ' ~' OR event = {{event_header}}) AND CASE
    WHEN event IS NULL OR event <= ' ~' THEN trimmed(event) IS NULL AND (
        {{has_constants}} OR trimmed(concat(sequence, time, quantity, amount)) IS NULL
    )
    ELSE event = {{event_header}}
END;
