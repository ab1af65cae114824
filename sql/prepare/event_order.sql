-- Reads promising_events. Yields them numbered from 0 in the order in which they join a step.
-- A required first event comes first, so that exactly the episodes that start with it grow from it.
SELECT
    event_id,
    name,
    meets,
    (row_number() OVER (
        ORDER BY
            name IS DISTINCT FROM {{starts_with}},
            CASE {{order}} WHEN 'ewu-asc' THEN weight WHEN 'ewu-desc' THEN -weight ELSE first_point END,
            name
    ) - 1)::INTEGER AS event
FROM promising_events
JOIN (SELECT event_id, event AS name FROM source_event_types) USING (event_id)
LEFT JOIN (
    SELECT event_id, min(point) AS first_point
    FROM source_events JOIN points USING (point_id)
    WHERE {{order}} = 'occurrence'
    GROUP BY event_id
) USING (event_id);
