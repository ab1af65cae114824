-- Reads prices. Yields the first row that cannot be read.
SELECT "row", problem, ltrim(text, chr(31)) FROM prices WHERE problem IS NOT NULL OR flaw <> 'empty' ORDER BY 1 LIMIT 1;
