-- One source's rows in `cells` or `price_cells`.

-- name: rows
-- Reads one source's relation. Yields its rows in the shape of `cells`.
SELECT {{source_id}}, {{row}}, {{problem}}, {{sequence}}, {{time}}, {{event}}, {{quantity}}, {{amount}}
FROM {{relation}};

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
