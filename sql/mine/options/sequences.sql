-- Data of several sequences.

-- name: on_results
-- They are counted only here, where few nodes are left.
WITH results AS (FROM {{rows}})
SELECT results.* REPLACE (counted.sequences AS sequences)
FROM (
    SELECT node, count(DISTINCT sequence) AS sequences FROM {{ends}} SEMI JOIN results USING (node) GROUP BY node
) counted
JOIN results USING (node);
