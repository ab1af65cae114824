-- Reads a {{result}} of contributions. Yields those of the first {{limit}} occurrences, with real times as text.
SELECT
    occurrence, sequence, occurrence_utility, step,
    coalesce(replace("timestamp"::VARCHAR, ' 00:00:00', ''), time::VARCHAR), event, utility
FROM {{result}}
WHERE occurrence <= {{limit}}
ORDER BY occurrence, step, event;
