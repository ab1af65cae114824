-- Reads the staged tables. Adds the points, event types and events of a new dataset, which keep their staged ids.
INSERT INTO {{umepi}}._points SELECT {{dataset_id}}, point_id, sequence, time, "timestamp" FROM staged_points;

INSERT INTO {{umepi}}._event_types SELECT {{dataset_id}}, event_id, event FROM staged_event_types;

INSERT INTO {{umepi}}._events SELECT {{dataset_id}}, {{load_id}}, point_id, event_id, quantity, units FROM staged_events;
