-- Yields $rows events of a log with 20 event types, in cases of 20. Every third case goes through five stages in turn,
-- and all else is random. Hashes stand in for a seeded random generator.
SELECT
    i // 20 AS sequence,
    i % 20 AS time,
    CASE WHEN sequence % 3 = 0 AND time % 2 = 0 AND time < 10 THEN 'stage' || time // 2 ELSE 'e' || hash(i) % 15 END AS event
FROM range($rows) rows (i)
