-- Writes the one column of a {{query}} to a file, a line for each row, with nothing quoted.
COPY ({{query}}) TO {{path}} (FORMAT csv, HEADER false, QUOTE '', ESCAPE '', COMPRESSION none);
