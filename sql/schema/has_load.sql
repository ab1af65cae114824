-- Reads _loads. Yields a row if this load is still stored.
SELECT 1 FROM {{umepi}}._loads WHERE load_id = {{load_id}};
