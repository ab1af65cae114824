-- Reads summed, sequence_names and times. Yields the time points, each with its number of events.
SELECT point_id, coalesce(name, '') AS sequence, time, "timestamp", events
FROM (SELECT point_id, sequence_id, time, count(*) AS events FROM summed GROUP BY ALL)
LEFT JOIN (SELECT DISTINCT id AS sequence_id, name FROM sequence_names) USING (sequence_id)
LEFT JOIN (SELECT time, min("timestamp") AS "timestamp" FROM times WHERE {{has_calendar}} GROUP BY time) USING (time)
ORDER BY point_id;
