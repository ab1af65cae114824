-- Reads price_cells and numbers. Yields the rows of the table of unit utilities that name an event.
SELECT
    trimmed(c.event) AS name, coalesce(c."row", c.rowid + s.row_shift) AS "row", c.problem, c.amount AS text,
    n.micros, if(c.amount IS NULL, 'empty', n.flaw) AS flaw
FROM price_cells c
JOIN sources s USING (source_id)
LEFT JOIN numbers n ON n.source_id = c.source_id AND n.text = c.amount
WHERE name IS NOT NULL OR c.problem IS NOT NULL;
