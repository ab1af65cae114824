-- Reads coded. Yields one row for each sequence, time and event, with the id of its time point and its place among
-- that point's rows, from 0.
SELECT
    (dense_rank() OVER points - 1)::INTEGER AS point_id,
    (row_number() OVER points - rank() OVER points)::INTEGER AS place,
    sequence_id, time, min("timestamp") AS "timestamp", event_id,
    sum(quantity)::{{quantity_integer}} AS quantity, sum(units)::{{units_integer}} AS units
FROM coded
WHERE reason IS NULL
GROUP BY sequence_id, time, event_id
WINDOW points AS (ORDER BY sequence_id, time);
