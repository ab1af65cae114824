-- Yields a log like that of logs.sql, in which each event is worth 1. Only 40 of its cases also have a valuable episode,
-- with a common event in the middle.
SELECT
    i // 20 AS sequence,
    i % 20 AS time,
    CASE
        WHEN sequence % ($rows // 800) = 7 AND time IN (12, 14, 16) THEN ['quote', 'e3', 'contract'][time // 2 - 5]
        WHEN sequence % 3 = 0 AND time % 2 = 0 AND time < 10 THEN 'stage' || time // 2
        ELSE 'e' || hash(i) % 15
    END AS event,
    if(event = 'contract', 50000, 1) AS utility
FROM range($rows) rows (i)
