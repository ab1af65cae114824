-- Reads summed and event_names. Yields the most valuable event at one time point, if it is past the limit.
SELECT name, units::VARCHAR
FROM summed
JOIN event_names ON id = event_id
WHERE units >= {{largest}}
ORDER BY units DESC, name
LIMIT 1;
