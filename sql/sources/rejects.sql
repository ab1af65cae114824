-- The rows that are set aside.

-- name: first_bad_row
-- Reads coded, cells and sources. Yields the first row that has one of the given reasons.
SELECT
    c.source_id, coalesce(c."row", c.rowid + s.row_shift) AS "row", bad.reason::VARCHAR AS reason, c.problem,
    ltrim(c.time, chr(31)) AS time, ltrim(c.quantity, chr(31)) AS quantity, ltrim(c.amount, chr(31)) AS amount
FROM (SELECT cell, reason FROM coded WHERE list_contains({{reasons}}::reason[], reason)) AS bad
JOIN cells c ON c.rowid = bad.cell
JOIN sources s USING (source_id)
ORDER BY c.source_id, 2
LIMIT 1;

-- name: staged
-- Reads coded, cells and sources. Yields the rows that were set aside.
SELECT
    s.source, coalesce(c."row", c.rowid + s.row_shift) AS "row", aside.reason::VARCHAR AS reason,
    coalesce(c.problem, replace(concat_ws(', ',
        'sequence=' || c.sequence, 'time=' || c.time, 'event=' || c.event, 'quantity=' || c.quantity,
        {{amount_role}} || '=' || c.amount
    ), chr(31), '')) AS record
FROM (SELECT cell, reason FROM coded WHERE reason IS NOT NULL) AS aside
JOIN cells c ON c.rowid = aside.cell
JOIN sources s USING (source_id);
