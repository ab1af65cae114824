-- The rows that are set aside.

-- name: first_bad_row
-- Reads coded, cells and sources. Yields the first row that has one of the given reasons.
SELECT
    c.source_id, coalesce(c."row", c.rowid + s.row_shift) AS "row", bad.reason::VARCHAR AS reason, c.problem,
    unmarked(c.time) AS time, unmarked(c.quantity) AS quantity, unmarked(c.amount) AS amount
FROM (SELECT cell, reason FROM coded WHERE list_contains({{reasons}}::reason[], reason)) AS bad
JOIN cells c ON c.rowid = bad.cell
JOIN sources s USING (source_id)
ORDER BY c.source_id, 2
LIMIT 1;

-- name: staged
-- Reads coded, cells and sources. Yields the rows that were set aside, with what `at_stake` needs of those that may be
-- returns or losses.
SELECT
    s.source, coalesce(c."row", c.rowid + s.row_shift) AS "row", aside.reason::VARCHAR AS reason,
    coalesce(c.problem, replace(concat_ws(', ',
        'sequence=' || c.sequence, 'time=' || c.time, 'event=' || c.event, 'quantity=' || c.quantity,
        {{amount_role}} || '=' || c.amount
    ), chr(31), '')) AS record,
    c.source_id, if(is_at_stake, c.quantity, NULL) AS quantity, if(is_at_stake, c.{{amount_key}}, NULL) AS amount_key
FROM (
    SELECT cell, reason, reason IN ('quantity of zero or less'::reason, 'negative utility'::reason) AS is_at_stake
    FROM coded
    WHERE reason IS NOT NULL
) AS aside
JOIN cells c ON c.rowid = aside.cell
JOIN sources s USING (source_id);

-- name: at_stake
-- Reads staged_rejects, numbers and {{amounts}}. Yields, for the returns and then for the losses, their number and
-- their worth in millionths. A row with no amount, or with one past every limit, adds no worth.
WITH priced AS (
    SELECT
        r.reason = 'negative utility' AS is_loss,
        if({{is_per_unit}}, abs(coalesce(q.micros, 1000000)), 1000000) AS quantity,
        if({{has_amount}}, abs(a.micros), 1000000) AS amount
    FROM (FROM staged_rejects WHERE coalesce(quantity, amount_key) IS NOT NULL) r
    LEFT JOIN (FROM numbers WHERE role = 'quantity') q ON q.source_id = r.source_id AND q.text = r.quantity
    LEFT JOIN ({{amounts}}) a ON a.source_id = if({{has_amount_column}}, r.source_id, 0) AND a.text = r.amount_key
    WHERE r.reason = 'negative utility' OR q.micros < 0
)
SELECT
    is_loss, count(*),
    sum(CASE WHEN quantity::DOUBLE * amount < 1e33 THEN (quantity * amount + 500000) // 1000000 ELSE 0 END)::VARCHAR
FROM priced
GROUP BY is_loss
ORDER BY is_loss;
