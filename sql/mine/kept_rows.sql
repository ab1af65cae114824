-- Reads the {{promising}} events of each node. Yields how many rows of the rests they keep.
SELECT coalesce(sum(rest_rows), 0) FROM {{promising}};
