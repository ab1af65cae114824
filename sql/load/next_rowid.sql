-- Reads a table of cells. Yields the rowid that its next row will get.
SELECT coalesce(max(rowid) + 1, 0) FROM {{cells}};
