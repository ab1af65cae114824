-- Reads _points and _events. Yields the first and last time and timestamp of a dataset as of a load.
SELECT min(time), max(time), min("timestamp"), max("timestamp")
FROM {{umepi}}._points
WHERE dataset_id = {{dataset_id}} AND point_id IN (
    SELECT point_id FROM {{umepi}}._events WHERE dataset_id = {{dataset_id}} AND load_id <= {{load_id}}
);
