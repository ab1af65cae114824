-- Reads one source's cells. Yields a fingerprint of them that ignores row order.
SELECT 'rows:' || count(*) || ':' || sum(hash(concat(sequence, '|', time, '|', event, '|', quantity, '|', amount)))
FROM {{cells}}
WHERE source_id = {{source_id}};
