-- Reads a table of cells. Yields the rowid of one source's first row.
SELECT coalesce(min(rowid), 0) FROM {{cells}} WHERE source_id = {{source_id}};
