-- The readable names that --label gives to events.

-- name: counted
-- Reads cells, coded and event_names. Yields the rows of staged_labels.
WITH written AS (
    SELECT event_id, label, count(*) AS "rows"
    FROM coded
    JOIN cells ON cells.rowid = coded.cell
    WHERE reason IS NULL AND label IS NOT NULL
    GROUP BY event_id, label
)
SELECT name, trimmed(unmarked(label)) AS tidy, sum("rows")
FROM written
JOIN (SELECT DISTINCT id AS event_id, name FROM event_names) USING (event_id)
GROUP BY name, tidy
HAVING tidy IS NOT NULL;

-- name: checks
-- Reads staged_labels. Yields how many rows have a label, how many of them have their event's commonest one, and a
-- label that holds a NUL.
SELECT coalesce(sum("rows"), 0), coalesce(sum(commonest), 0), min(with_nul)
FROM (
    SELECT sum("rows") AS "rows", max("rows") AS commonest, min(label) FILTER (contains(label, chr(0))) AS with_nul
    FROM staged_labels
    GROUP BY event
);
