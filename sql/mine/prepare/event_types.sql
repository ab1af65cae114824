-- The event types of a search.

-- name: allowed
-- Reads source_event_types. Yields the events that the run may use, each with the required events that it meets
-- (see options/required_events.sql).
SELECT
    event_id,
    coalesce(1::BIGINT << list_position({{contains}}::VARCHAR[], event), 0)
        | coalesce(event = {{ends_with}}, false)::BIGINT AS meets
FROM source_event_types
WHERE NOT list_contains({{exclude}}::VARCHAR[], event);

-- name: weighed_by_ewu
-- Reads source_events, {{windows}} and {{event_types}}. Yields them all, weighed by their EWU as 1-episodes
-- (EWU_opt, as in the paper's table: EWU_opt' would itself depend on the order).
SELECT event_id, any_value(meets) AS meets, count(*) AS instances, sum(window_utility) AS weight
FROM source_events
JOIN {{event_types}} USING (event_id)
JOIN {{windows}} USING (point_id)
GROUP BY event_id;

-- name: order
-- Reads weighed {{event_types}} and their names. Yields them numbered from 0 in the order in which they join a step.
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
FROM {{event_types}}
JOIN (SELECT event_id, event AS name FROM source_event_types) USING (event_id)
LEFT JOIN (
    SELECT event_id, min(point) AS first_point
    FROM source_events JOIN points USING (point_id)
    WHERE {{order}} = 'occurrence'
    GROUP BY event_id
) USING (event_id);
