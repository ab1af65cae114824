-- The columns of --keep.

-- name: with_ids
-- Reads coded. Yields its rows, each with a staged `line_id`. These follow the order in which events are stored, so they
-- take little room there and are quick to look up.
SELECT *, -row_number() OVER () AS line_id FROM (FROM coded ORDER BY sequence_id, time, cell);

-- name: lines
-- Reads cells and coded. Yields the kept {{values}} of each sale that is used.
SELECT line_id, {{values}}
FROM (SELECT cell, line_id FROM coded WHERE reason IS NULL AND quantity > 0)
JOIN cells ON cells.rowid = cell
ORDER BY line_id DESC;

-- name: types
-- Reads one {{column}} of staged_lines. Yields the narrowest type of each of its values, and one that holds a NUL.
-- A value is a number only if it would be written the same way again, so 007 and +49 are text. So is a long run of digits.
SELECT
    CASE
        WHEN try_cast(text AS BIGINT)::VARCHAR = text THEN 'BIGINT'
        WHEN regexp_full_match(text, '-?(0|[1-9]\d{0,17})' || {{mark}} || '\d{1,6}') THEN 'DECIMAL(38, 6)'
        WHEN regexp_full_match(text, '-?(0|[1-9]\d{0,17})' || {{mark}} || '\d+|-?[1-9](\.\d+)?[eE][-+]\d\d?') THEN 'DOUBLE'
        WHEN regexp_full_match(text, '\d{4}-\d\d-\d\d') AND try_cast(text AS DATE) IS NOT NULL THEN 'DATE'
        WHEN regexp_full_match(text, '\d{4}-\d\d-\d\d[T ]\d\d:\d\d(:\d\d(\.\d+)?(Z|\+00(:00)?)?)?')
            AND try_cast(text AS TIMESTAMP) IS NOT NULL THEN 'TIMESTAMP'
        WHEN lower(text) IN ('true', 'false') THEN 'BOOLEAN'
        WHEN NOT is_missing(text) THEN 'VARCHAR'
    END AS type,
    min(text), min(text) FILTER (contains(text, chr(0)))
FROM (SELECT DISTINCT {{column}} AS text FROM staged_lines WHERE text IS NOT NULL)
GROUP BY type;
