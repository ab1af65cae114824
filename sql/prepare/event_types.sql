-- Reads source_event_types. Yields the events that the run may use, each with a bit for every filter that it meets.
SELECT
    event_id,
    coalesce(1::BIGINT << list_position({{contains}}::VARCHAR[], event), 0)
        | coalesce(event = {{ends_with}}, false)::BIGINT AS meets
FROM source_event_types
WHERE NOT list_contains({{exclude}}::VARCHAR[], event);
