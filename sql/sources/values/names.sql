-- Event names and sequence keys.

-- name: names
-- Reads cells. Yields each event or sequence as written, with its trimmed name and an id in the order of names.
-- The filter is QUALIFY, because DuckDB would push a WHERE below DISTINCT and trim every row.
WITH named AS (
    SELECT text, trimmed(unmarked(text)) AS name FROM (SELECT DISTINCT {{role}} AS text FROM cells)
)
SELECT text, name, (dense_rank() OVER (ORDER BY name NULLS LAST) - 1)::INTEGER AS id
FROM named
QUALIFY name IS NOT NULL;

-- name: suspects
-- Reads event_names or sequence_names. Yields the number of groups of names that look alike, one such group,
-- a name that looks like a missing value, one that looks like a long id that a spreadsheet has rounded, and one
-- that holds a NUL.
WITH names AS (
    SELECT DISTINCT name FROM {{names}}
), groups AS (
    SELECT [min(name), max(name)] AS pair
    FROM names
    GROUP BY lower(CASE
        WHEN strlen(name) > length(name)
            THEN translate(nfc_normalize(name), {{typographic}}, {{typewritten}})
        WHEN ends_with(name, '.0') AND regexp_full_match(name, '\d+\.0') THEN name[:-3]
        ELSE name
    END)
    HAVING count(*) > 1
)
SELECT
    (SELECT count(*) FROM groups), (SELECT min(pair) FROM groups),
    min(name) FILTER (lower(name) IN {{placeholders}} {% if is_sequence %}OR name = '0' AND (
        -- Many shops give all guests the number 0. Others count their customers from it.
        SELECT count(*) FILTER (sequence = '0') > 5 * count(*) / (SELECT count(*) FROM names) FROM cells
    ){% endif %}),
    min(name) FILTER (contains(name, 'E+') AND regexp_full_match(name, '\d[.,]\d+E\+\d\d')),
    min(name) FILTER (contains(name, chr(0)))
FROM names;
