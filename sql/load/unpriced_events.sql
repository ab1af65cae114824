-- Reads coded and event_names. Yields the events of usable rows that have no unit utility.
SELECT DISTINCT name
FROM event_names
WHERE id IN (SELECT event_id FROM coded WHERE reason IS NULL AND units IS NULL)
ORDER BY name;
