-- Yields $rows events of one sequence, one at each time: 200 types at random, and a rare alarm with two consequences.
SELECT
    i AS time,
    CASE i % 5000 WHEN 0 THEN 'alarm' WHEN 300 THEN 'repair' WHEN 900 THEN 'restart' ELSE 'e' || hash(i) % 200 END AS event
FROM range($rows) rows (i)
