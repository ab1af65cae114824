-- Reads the snapshot. Yields how many sequences have the {{outcome}}, and how many have it more than once.
SELECT count(*), count(*) FILTER (times > 1)
FROM (SELECT count(*) AS times FROM ({% include 'tracing/signs:outcomes' %}) GROUP BY sequence);
