-- Reads prices and event_names. Yields the unit utilities, keyed by the event as written. They hold for every source.
SELECT 0 AS source_id, text, micros, NULL AS flaw
FROM (SELECT name, max(micros) AS micros FROM prices GROUP BY name)
JOIN event_names USING (name)
