-- Reads summed and sequence_names. Yields a view of the time points.
CREATE VIEW staged_points AS
SELECT point_id, coalesce(name, '') AS sequence, time, "timestamp"
FROM summed
LEFT JOIN (SELECT DISTINCT id AS sequence_id, name FROM sequence_names) USING (sequence_id)
WHERE place = 0;
