-- Reads cells. Yields each event or sequence as written, with its trimmed name and an id in the order of names.
SELECT text, name, (dense_rank() OVER (ORDER BY name) - 1)::INTEGER AS id
FROM (SELECT text, trimmed(ltrim(text, chr(31))) AS name FROM (SELECT DISTINCT {{role}} AS text FROM cells))
WHERE name IS NOT NULL;
