-- Reads the staged tables. Adds to a dataset the points and event types that it lacks, then the events under its ids.
INSERT INTO {{umepi}}._points
SELECT {{dataset_id}}, {{points}} + row_number() OVER (ORDER BY point_id) - 1, sequence, time, "timestamp"
FROM (SELECT * REPLACE (time + {{time_shift}} AS time) FROM staged_points)
ANTI JOIN (FROM {{umepi}}._points WHERE dataset_id = {{dataset_id}}) USING (sequence, time);

INSERT INTO {{umepi}}._event_types
SELECT {{dataset_id}}, {{event_types}} + row_number() OVER (ORDER BY event_id) - 1, event
FROM staged_event_types
ANTI JOIN (FROM {{umepi}}._event_types WHERE dataset_id = {{dataset_id}}) USING (event);

INSERT INTO {{umepi}}._events
WITH point_ids AS (
    SELECT staged.point_id AS staged_id, known.point_id
    FROM staged_points staged
    JOIN {{umepi}}._points known ON known.sequence = staged.sequence AND known.time = staged.time + {{time_shift}}
    WHERE known.dataset_id = {{dataset_id}}
), event_ids AS (
    SELECT staged.event_id AS staged_id, known.event_id
    FROM staged_event_types staged
    JOIN {{umepi}}._event_types known USING (event)
    WHERE known.dataset_id = {{dataset_id}}
)
SELECT {{dataset_id}}, {{load_id}}, p.point_id, t.event_id, e.quantity, e.units
FROM staged_events e
JOIN point_ids p ON p.staged_id = e.point_id
JOIN event_ids t ON t.staged_id = e.event_id;
