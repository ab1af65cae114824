-- Text files, written by DuckDB.

-- name: delimited
-- Writes a {{query}} to a CSV or TSV file.
COPY ({{query}}) TO {{path}} (FORMAT csv, HEADER true, DELIMITER {{delimiter}}, COMPRESSION none);

-- name: lines
-- Writes the one column of a {{query}} to a file, a line for each row, with nothing quoted.
COPY ({{query}}) TO {{path}} (FORMAT csv, HEADER false, QUOTE '', ESCAPE '', COMPRESSION none);
