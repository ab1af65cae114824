-- Reads prices and event_names. Yields the first event of the data that has two unit utilities, with their rows.
SELECT name, arg_min("row", micros), arg_max("row", micros)
FROM prices
SEMI JOIN event_names USING (name)
GROUP BY name
HAVING min(micros) <> max(micros)
ORDER BY name
LIMIT 1;
