-- One source's rows in a table of cells.

-- name: table
-- Yields an empty table of cells. `row` is NULL where rows are consecutive, and `problem` says why one is malformed.
CREATE OR REPLACE TABLE {{cells}} (source_id INTEGER, "row" BIGINT, problem VARCHAR, {{columns}});

-- name: rows
-- Reads one source's relation. Yields its rows in the shape of its table of cells.
SELECT {{source_id}}, {{row}}, {{problem}}, {{texts}}
FROM {{relation}};

-- name: joined_time
-- Yields one time from the texts of several columns, or NULL if one is empty. A date that was stored as a timestamp
-- loses its midnight, and a clock that was stored so loses the day that spreadsheets and pandas give it.
CASE WHEN NOT list_bool_or(list_transform({{parts}}::VARCHAR[], lambda part: is_missing(unmarked(part)))) THEN
    array_to_string(list_transform({{parts}}::VARCHAR[], lambda part: trimmed(unmarked(part))), ' ')
        .regexp_replace('^(\S+)[T ]00:00:00(?:\.0+)? (\d)', '\1 \2')
        .regexp_replace(' (?:1899-12-3[01]|190[04]-01-01|1970-01-01)[T ](\d)', ' \1')
{% if fills_down %}
WHEN NOT list_bool_and(list_transform({{parts}}::VARCHAR[], lambda part: is_missing(unmarked(part))))
    THEN incomplete_time()
{% endif %}
END

-- name: joined_name
-- Yields one name from the texts of several columns, leaving out those that are empty.
nullif(array_to_string(list_transform({{parts}}::VARCHAR[], lambda part: trimmed(unmarked(part))), ' '), '')

-- name: first_rowid
-- Reads a table of cells. Yields the rowid of one source's first row.
SELECT coalesce(min(rowid), 0) FROM {{cells}} WHERE source_id = {{source_id}};

-- name: forget
-- Deletes one source's rows from a table of cells, before it is read again.
DELETE FROM {{cells}} WHERE source_id = {{source_id}};

-- name: number_rows
-- Gives each of one source's rows its number, if its reader has not.
UPDATE {{cells}} SET "row" = rowid + {{row_shift}} WHERE source_id = {{source_id}} AND "row" IS NULL;
