-- Reads number_readings. Yields, for each column of each source, what its numbers say about the decimal mark.
SELECT
    source_id, role,
    count(*) - count(by_point) AS unread,
    count(*) FILTER (by_point IS NOT NULL AND by_comma IS NULL) AS only_point,
    count(*) FILTER (by_comma IS NOT NULL AND by_point IS NULL) AS only_comma,
    min(text) FILTER (by_point <> by_comma) AS either_way,
    list(DISTINCT currency ORDER BY currency) FILTER (currency IS NOT NULL) AS currencies
FROM number_readings
GROUP BY source_id, role
ORDER BY source_id, role;
