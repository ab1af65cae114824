-- Reads a text file as a relation of one column. Yields each line with its number, blank lines included.
SELECT number, line FROM {{relation}} WITH ORDINALITY AS file (line, number);
