-- Reads a stored dataset. Yields its event names.
SELECT event_id, event FROM {{umepi}}._event_types WHERE dataset_id = {{dataset_id}} AND event_id < {{event_types}};
