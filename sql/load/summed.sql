-- Reads coded. Yields one row for each sequence, time and event, with the id of its time point.
SELECT
    (dense_rank() OVER (ORDER BY sequence_id, time) - 1)::INTEGER AS point_id, sequence_id, time, event_id,
    sum(quantity)::{{quantity_integer}} AS quantity, sum(units)::{{units_integer}} AS units
FROM coded
WHERE reason IS NULL
GROUP BY sequence_id, time, event_id;
