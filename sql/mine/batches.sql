-- Reads {{children}}. Yields the size of each of their batches, in search order.
SELECT batch, count(*), sum(ends), sum(rest_rows), max(utility), max(total_ewu)
FROM {{children}}
GROUP BY batch
ORDER BY batch;
