-- From coded rows to the tables that are published.

-- name: summed
-- Reads coded or net_rows. Yields one row for each sequence, time and event.
SELECT
    sequence_id, time, min("timestamp") AS "timestamp", event_id,
    sum(quantity)::{{quantity_integer}} AS quantity, sum(units)::{{units_integer}} AS units
FROM {% if is_netted %}net_rows{% else %}coded WHERE reason IS NULL{% endif %}
GROUP BY sequence_id, time, event_id;

-- name: time_points
-- Reads summed. Yields each time point with its id and its number of events.
-- Numbering the points and joining them back costs half as much as ranking all rows.
SELECT
    (row_number() OVER (ORDER BY sequence_id, time) - 1)::INTEGER AS point_id,
    sequence_id, time, min("timestamp") AS "timestamp", count(*) AS events
FROM summed
GROUP BY sequence_id, time;

-- name: spare_decimals
-- Reads summed. Yields how many trailing zeros all of its units share, up to six.
SELECT coalesce(min(CASE
    WHEN units % 10 <> 0 THEN 0 WHEN units % 100 <> 0 THEN 1 WHEN units % 1000 <> 0 THEN 2
    WHEN units % 10000 <> 0 THEN 3 WHEN units % 100000 <> 0 THEN 4 WHEN units % 1000000 <> 0 THEN 5 ELSE 6
END), 6)
FROM summed;

-- name: too_valuable
-- Reads summed and event_names. Yields an event's greatest gain or loss at one point, if it is past the limit.
SELECT name, units::VARCHAR
FROM summed
JOIN event_names ON id = event_id
WHERE abs(units) >= {{largest}}
ORDER BY abs(units) DESC, name
LIMIT 1;

-- name: points
-- Reads time_points and sequence_names. Yields a view of the rows for _points.
CREATE VIEW staged_points AS
SELECT point_id, coalesce(name, '') AS sequence, time, "timestamp"
FROM time_points
LEFT JOIN (SELECT DISTINCT id AS sequence_id, name FROM sequence_names) USING (sequence_id);

-- name: event_types
-- Reads summed and event_names. Yields the events that some usable row has, with dense ids.
SELECT (row_number() OVER (ORDER BY id) - 1)::INTEGER AS event_id, name AS event, id AS name_id
FROM (SELECT DISTINCT id, name FROM event_names WHERE id IN (SELECT event_id FROM summed));

-- name: events
-- Reads summed, time_points and staged_event_types. Yields a view of the rows for _events, with the fewest decimals.
-- In order, their point ids take almost no room in the store.
CREATE VIEW staged_events AS
SELECT
    p.point_id, t.event_id, s.quantity::{{quantity_type}} * {{quantity_step}} AS quantity,
    (s.units // {{spare}})::BIGINT AS units
FROM summed s
JOIN time_points p USING (sequence_id, time)
JOIN staged_event_types t ON t.name_id = s.event_id
ORDER BY p.point_id;

-- name: span
-- Reads time_points. Yields the first and last time, their timestamps, and the most events at one point.
SELECT min(time), max(time), arg_min("timestamp", time), arg_max("timestamp", time), coalesce(max(events), 0)
FROM time_points;
