-- Deletes one source's rows from a table of cells, before it is read again.
DELETE FROM {{cells}} WHERE source_id = {{source_id}};
