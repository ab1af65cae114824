-- Reads _event_types. Yields the names of the events in the data that a run was mined on.
SELECT event
FROM {{umepi}}._runs
JOIN {{umepi}}._loads USING (dataset_id, load_id)
JOIN {{umepi}}._event_types USING (dataset_id)
WHERE run_id = {{run_id}} AND event_id < event_types;
