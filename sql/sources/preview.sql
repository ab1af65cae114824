-- Reads coded and cells. Yields the first usable rows that are no returns, in the order of the source.
WITH first AS MATERIALIZED (
    FROM coded WHERE reason IS NULL AND quantity > 0 ORDER BY cell LIMIT {{rows}}
)
SELECT
    trimmed(unmarked(c.sequence)) AS sequence, f.time, f."timestamp", trimmed(unmarked(c.event)) AS event,
    trimmed(unmarked(c.label)) AS label, f.quantity::VARCHAR AS quantity, f.units::VARCHAR AS utility
FROM cells c
JOIN first f ON f.cell = c.rowid
ORDER BY f.cell;
