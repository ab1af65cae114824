-- Reads a stored dataset. Yields its time points.
SELECT point_id, sequence, time, "timestamp" FROM {{umepi}}._points
WHERE dataset_id = {{dataset_id}} AND point_id < {{time_points}};
