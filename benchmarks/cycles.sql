-- Yields $rows events of one sequence, in which five cycles of five events take turns at random.
SELECT i AS time, 'c' || cycle || '_' || row_number() OVER (PARTITION BY cycle ORDER BY i) % 5 AS event
FROM (SELECT i, hash(i) % 5 AS cycle FROM range($rows) rows (i))
