-- A snapshot, as tracing reads it. Events are numbered by name, so nothing depends on the order of a load.

-- name: event_numbers
-- Reads source_event_types and source_events. Yields each event's number, from 0, and how often it happens.
SELECT
    event_id, (row_number() OVER (ORDER BY event) - 1)::INTEGER AS number, event AS name,
    coalesce(instances, 0) AS instances
FROM {{snapshot}}.source_event_types
LEFT JOIN (SELECT event_id, count(*) AS instances FROM {{snapshot}}.source_events GROUP BY event_id) USING (event_id);

-- name: events
-- Reads event_numbers. Yields the names and their counts, by number.
SELECT name, instances FROM {{tracer}}.event_numbers ORDER BY number;

-- name: instances
-- Reads source_events, points and event_numbers. Yields each event at each time point.
SELECT point, number AS event, utility::{{amount}} AS utility
FROM {{snapshot}}.source_events
JOIN {{tracer}}.points USING (point_id)
JOIN {{tracer}}.event_numbers USING (event_id);

-- name: timeline
-- Reads points and instances. Yields each time point. `first_point` and `last_point` are the furthest points within
-- one MTD of it. `before` counts the instances at all earlier points, and `through` adds the point's own.
SELECT
    point, point_id, sequence, point - points_before AS first_point, point + points_after AS last_point,
    (sum(coalesce(size, 0)) OVER (ORDER BY point ROWS UNBOUNDED PRECEDING))::INTEGER AS through,
    (through - coalesce(size, 0))::INTEGER AS before
FROM {{tracer}}.points
LEFT JOIN (SELECT point, count(*) AS size FROM {{tracer}}.instances GROUP BY point) USING (point);

-- name: points_of_stretches
-- Reads the timeline of a {{source}}. Yields the points of some {{stretches}}. They keep their numbers, and their windows
-- end with their stretch.
SELECT
    point, point_id, stretch.sequence,
    least(timeline.last_point, stretch.last_point) - point AS points_after,
    point - greatest(timeline.first_point, stretch.first_point) AS points_before
FROM {{source}}.timeline
JOIN (SELECT *, unnest(range(first_point, last_point + 1))::INTEGER AS point FROM ({{stretches}})) stretch USING (point);

-- name: instances_of_stretches
-- Reads points, and the instances of a {{source}}. Yields those at these points.
FROM {{source}}.instances SEMI JOIN {{tracer}}.points USING (point);
