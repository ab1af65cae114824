-- Reads a {{result}} with episodes. Yields the names of their events.
SELECT unnest(flatten(steps)) FROM {{result}};
