-- The sources of a load.

-- name: tables
-- Yields the empty tables that a load fills beside `cells`. A row with no number is row rowid + row_shift of its source.
CREATE TABLE sources (source_id INTEGER, source VARCHAR, fingerprint VARCHAR, row_shift BIGINT);

-- How many of the rows that were kept give each event each label.
CREATE TABLE staged_labels (event VARCHAR, label VARCHAR, "rows" BIGINT);

-- name: content_hash
-- Reads one source's cells. Yields a fingerprint of them that ignores row order.
SELECT 'rows:' || count(*) || ':' || sum(hash(concat(sequence, '|', time, '|', event, '|', quantity, '|', amount)))
FROM {{cells}}
WHERE source_id = {{source_id}};

-- name: source
-- Yields one row for `sources`.
SELECT {{source_id}}, {{source}}, {{fingerprint}}, {{row_shift}};
