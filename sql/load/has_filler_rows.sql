-- Reads one source's cells. Yields whether a row may be an empty row or the header again.
SELECT count(*) > 0
FROM {{cells}}
WHERE source_id = {{source_id}} AND CASE
    WHEN event IS NULL OR event <= ' ~' THEN trimmed(concat(sequence, time, event, quantity, amount)) IS NULL
    ELSE event = {{event_header}}
END;
