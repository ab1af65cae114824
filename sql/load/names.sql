-- Reads cells. Yields each event or sequence as written, with its trimmed name and an id in the order of names.
-- The filter is QUALIFY, because DuckDB would push a WHERE below DISTINCT and trim every row.
WITH named AS (
    SELECT text, trimmed(ltrim(text, chr(31))) AS name FROM (SELECT DISTINCT {{role}} AS text FROM cells)
)
SELECT text, name, (dense_rank() OVER (ORDER BY name NULLS LAST) - 1)::INTEGER AS id
FROM named
QUALIFY name IS NOT NULL;
