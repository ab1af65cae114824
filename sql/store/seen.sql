-- What a dataset held as of one load. A run sees these rows and no others, whatever is loaded later, so every statement
-- that reads a run's data goes through here. A load adds rows, and marks those that it takes away.
-- It sees the points and event types of the events that it sees. New ones get the next ids, so until a load takes rows
-- away, these are simply the first ids.

-- name: is_seen
-- Yields the condition on a row of _events, for the load with this {{load_id}}.
load_id <= {{load_id}} AND (removed_by IS NULL OR removed_by > {{load_id}});

-- name: events
-- Reads _events. Yields the rows that the load sees. An event at one point may have a row from each load or line.
FROM {{umepi}}._events WHERE dataset_id = {{dataset_id}} AND {% include 'store/seen:is_seen' %};

-- name: utilities
-- Reads _utilities. Yields the same rows, with their utility in the data's own units.
FROM {{umepi}}._utilities WHERE dataset_id = {{dataset_id}} AND {% include 'store/seen:is_seen' %};

-- name: named_events
-- Reads a stored dataset. Yields the same rows again, with their sequence, their time and the name of their event.
FROM ({% include 'store/seen:utilities' %})
JOIN {{umepi}}._points USING (dataset_id, point_id)
JOIN {{umepi}}._event_types USING (dataset_id, event_id);

-- name: points
-- Reads _points. Yields the time points that the load sees. They have a position only in a dataset with an ordering.
SELECT point_id, sequence, time, "timestamp" {% if ordering %}, {% include 'store/seen:position' %} {% endif %}
FROM {{umepi}}._points
WHERE dataset_id = {{dataset_id}}
    AND point_id {% if has_gaps %} IN (SELECT point_id {% include 'store/seen:events' %}) {% else %} < {{time_points}} {% endif %};

-- name: position
-- Yields a point's place among those of its sequence and time, from 1.
(row_number() OVER (PARTITION BY dataset_id, sequence, time ORDER BY order_key))::INTEGER AS "position";

-- name: event_types
-- Reads _event_types. Yields the names of the events that the load sees.
SELECT event_id, event
FROM {{umepi}}._event_types
WHERE dataset_id = {{dataset_id}}
    AND event_id {% if has_gaps %} IN (SELECT event_id {% include 'store/seen:events' %}) {% else %} < {{event_types}} {% endif %};
