-- Yields $rows sales: 200 for each customer, in 50 visits of 4 on irregular days. Of 20,000 products a few sell
-- most, and product 1 is in more than a third of all visits. Hashes stand in for a seeded random generator.
SELECT
    i // 200 AS sequence,
    (i // 4 % 50) * 3 + hash(i // 4, 1) % 3 AS time,
    CASE WHEN hash(i, 2) % 20 = 0 THEN 1 ELSE floor(pow(20000, hash(i, 3) % 1000000 / 1e6))::INTEGER END AS event,
    1 + hash(i, 4) % 6 AS quantity,
    ((100 + hash(event, 5) % 2000) / 100)::DECIMAL(6, 2) AS unit_utility
FROM range($rows) rows (i)
