-- A table of groups.

-- name: is_schema
-- Reads DuckDB's catalog. Yields a row if a schema or a database has this name.
SELECT 1 FROM duckdb_schemas() WHERE lower($name) IN (lower(schema_name), lower(database_name)) LIMIT 1;

-- name: first_malformed
-- Reads group_cells. Yields the first row that could not be split into its columns, and why.
SELECT source_id, "row", problem FROM group_cells WHERE problem IS NOT NULL ORDER BY rowid LIMIT 1;

-- name: limits
-- Reads group_cells. Yields each distinct `since` and `until` that is not empty, with its first row and the text to read.
-- A whole number loses its decimals, because pandas turns 20240131 into a float as soon as one limit is empty.
SELECT source_id, role, cell, min("row") AS "row", regexp_replace(cell, '^\x1f(-?\d+)(\.0*)?$', '\1') AS time
FROM group_cells
UNPIVOT (cell FOR role IN (since, until))
GROUP BY source_id, role, cell
HAVING NOT is_missing(unmarked(cell));

-- name: place_of_limit
-- Reads group_limits. Yields the first row that has this time, and in which role.
SELECT source_id, "row", role FROM group_limits WHERE time = $text ORDER BY ALL LIMIT 1;

-- name: no_times
-- Yields an empty table of times, for groups that have no `since` and no `until`.
SELECT 0 AS source_id, '' AS text, 0::BIGINT AS time LIMIT 0;

-- name: given
-- Reads group_cells, group_limits and times. Yields each row with its limits in the dataset's time units. A dataset
-- without sequences has one, whose key is empty.
WITH limits AS (
    SELECT DISTINCT written.source_id, cell, times.time
    FROM group_limits written
    JOIN times ON times.source_id = written.source_id AND times.text = written.time
)
SELECT
    {% if has_keys %} trimmed(unmarked(key)) {% else %} '' {% endif %} AS sequence,
    trimmed(unmarked("group")) AS group_name, first.time AS since, last.time AS until
FROM group_cells given
LEFT JOIN limits first ON first.source_id = given.source_id AND first.cell = given.since
LEFT JOIN limits last ON last.source_id = given.source_id AND last.cell = given.until;
