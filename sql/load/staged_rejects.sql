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
