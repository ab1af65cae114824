-- Reads prices, event_names and sources. Yields the unit utilities, keyed by source and by the event as written.
SELECT source_id, text, micros, NULL AS flaw
FROM (SELECT name, max(micros) AS micros FROM prices GROUP BY name)
JOIN event_names USING (name)
CROSS JOIN sources
