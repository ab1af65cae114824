-- Reads a batch of {{nodes}}. Yields those that are high-utility episodes and hold every required event.
SELECT path, {{length}}, utility, support, prefixes
FROM {{nodes}}
WHERE utility >= {{threshold}} AND missing = 0;
