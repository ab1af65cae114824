-- The events of a snapshot. They are numbered by name, so nothing depends on the order of a load.

-- name: numbers
-- Reads source_event_types and source_events. Yields each event's number, from 0, and how often it happens.
SELECT
    event_id, (row_number() OVER (ORDER BY event) - 1)::INTEGER AS number, event AS name,
    coalesce(instances, 0) AS instances
FROM {{snapshot}}.source_event_types
LEFT JOIN (SELECT event_id, count(*) AS instances FROM {{snapshot}}.source_events GROUP BY event_id) USING (event_id);

-- name: counts
-- Reads {{event_numbers}}. Yields the names and their counts, by number.
SELECT name, instances FROM {{event_numbers}} ORDER BY number;
