-- A table of groups, and single times. umepi_db/sources/groups.py says which cell holds what.

-- name: is_schema
-- Reads DuckDB's catalog. Yields a row if a schema or a database has this name.
SELECT 1 FROM duckdb_schemas() WHERE lower($name) IN (lower(schema_name), lower(database_name)) LIMIT 1;

-- name: first_malformed
-- Reads cells and sources. Yields the first row that could not be split into its columns, and why.
SELECT source_id, coalesce("row", cells.rowid + row_shift), problem
FROM cells JOIN sources USING (source_id)
WHERE problem IS NOT NULL
ORDER BY cells.rowid
LIMIT 1;

-- name: cells
-- Reads cells. Yields them under their own names. An empty limit is no limit.
SELECT
    source_id, trimmed(unmarked(sequence)) AS sequence, trimmed(unmarked(event)) AS group_name,
    if(is_missing(unmarked(time)), NULL, time) AS since, if(is_missing(unmarked(label)), NULL, label) AS until
FROM cells;

-- name: limits_as_times
-- Reads group_cells. Replaces the rows of cells by the values of `since` and `until`, which are then read as times.
DELETE FROM cells;
INSERT INTO cells BY NAME
SELECT DISTINCT source_id, time FROM (SELECT source_id, unnest([since, until]) AS time FROM group_cells)
WHERE time IS NOT NULL;

-- name: column
-- Reads cells. Yields their one column, in the order of the rows.
SELECT coalesce(unmarked(event), '') FROM cells ORDER BY rowid;

-- name: one_time
-- Yields a row of cells that holds nothing but a time.
SELECT 0, 1, NULL, NULL, $text, NULL, NULL, NULL, NULL;

-- name: any_time
-- Reads cells. Yields one of their times, if there is any.
SELECT unmarked(time) FROM cells ORDER BY ALL LIMIT 1;

-- name: no_times
-- Yields an empty table of times, for groups that have no `since` and no `until`.
SELECT 0 AS source_id, '' AS text, 0::BIGINT AS time LIMIT 0;

-- name: first_unreadable
-- Reads times. Yields the first that could not be read.
SELECT unmarked(text) FROM times WHERE reason IS NOT NULL ORDER BY ALL LIMIT 1;

-- name: only_time
-- Reads times. Yields its one time.
SELECT max(time) FROM times;

-- name: given
-- Reads group_cells and times. Yields each row with its limits in the dataset's time units. A dataset without
-- sequences has one, whose key is empty.
SELECT
    {% if has_keys %} sequence {% else %} '' {% endif %} AS sequence, group_name, first.time AS since, last.time AS until
FROM group_cells given
LEFT JOIN times first ON first.source_id = given.source_id AND first.text = given.since
LEFT JOIN times last ON last.source_id = given.source_id AND last.text = given.until;
