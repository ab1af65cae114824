-- One source's rows in `cells` or `price_cells`.

-- name: rows
-- Reads one source's relation. Yields its rows in the shape of `cells`.
SELECT {{source_id}}, {{row}}, {{problem}}, {{sequence}}, {{time}}, {{event}}, {{quantity}}, {{amount}}, {{label}}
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

-- name: joined_event
-- Yields one name from the texts of several columns, leaving out those that are empty.
nullif(array_to_string(list_transform({{parts}}::VARCHAR[], lambda part: trimmed(unmarked(part))), ' '), '')

-- name: first_rowid
-- Reads a table of cells. Yields the rowid of one source's first row.
SELECT coalesce(min(rowid), 0) FROM {{cells}} WHERE source_id = {{source_id}};

-- name: forget
-- Deletes one source's rows from a table of cells, before it is read again.
DELETE FROM {{cells}} WHERE source_id = {{source_id}};

-- name: content_hash
-- Reads one source's cells. Yields a fingerprint of them that ignores row order.
SELECT 'rows:' || count(*) || ':' || sum(hash(concat(sequence, '|', time, '|', event, '|', quantity, '|', amount)))
FROM {{cells}}
WHERE source_id = {{source_id}};

-- name: source
-- Yields one row for `sources`.
SELECT {{source_id}}, {{source}}, {{fingerprint}}, {{row_shift}};
