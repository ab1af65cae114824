-- The table of unit utilities.

-- name: prices
-- Reads price_cells and numbers. Yields the rows of the table of unit utilities that name an event.
SELECT
    trimmed(c.event) AS name, c."row", c.problem, c.unit_utility AS text,
    n.micros, if(c.unit_utility IS NULL, 'empty', n.flaw) AS flaw
FROM price_cells c
LEFT JOIN numbers n ON n.source_id = c.source_id AND n.text = c.unit_utility
WHERE name IS NOT NULL OR c.problem IS NOT NULL;

-- name: first_bad
-- Reads prices. Yields the first row that cannot be read.
SELECT "row", problem, unmarked(text) FROM prices WHERE problem IS NOT NULL OR flaw <> 'empty' ORDER BY 1 LIMIT 1;

-- name: first_conflict
-- Reads prices and event_names. Yields the first event of the data that has two unit utilities, with their rows.
SELECT name, arg_min("row", micros), arg_max("row", micros)
FROM prices
SEMI JOIN event_names USING (name)
GROUP BY name
HAVING min(micros) <> max(micros)
ORDER BY name
LIMIT 1;

-- name: amounts
-- Reads prices and event_names. Yields the unit utilities, keyed by the event as written. They hold for every source.
SELECT 0 AS source_id, text, micros, NULL AS flaw
FROM (SELECT name, max(micros) AS micros FROM prices GROUP BY name)
JOIN event_names USING (name)

-- name: unpriced
-- Reads coded and event_names. Yields the events of usable rows that have no unit utility.
SELECT DISTINCT name
FROM event_names
WHERE id IN (SELECT event_id FROM coded WHERE reason IS NULL AND units IS NULL)
ORDER BY name;
