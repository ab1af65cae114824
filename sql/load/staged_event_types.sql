-- Reads summed and event_names. Yields the events that some usable row has, with dense ids.
SELECT (row_number() OVER (ORDER BY id) - 1)::INTEGER AS event_id, name AS event, id AS name_id
FROM (SELECT DISTINCT id, name FROM event_names WHERE id IN (SELECT event_id FROM summed));
