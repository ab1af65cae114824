-- Reads {{children}}. Yields their batches in search order: the first and last node, and what each batch holds.
SELECT
    min(node) AS first_node, max(node) AS last_node, sum(ends) AS ends, sum(rest_rows) AS rest_rows,
    max(utility) AS best_utility, max(ewu) AS best_ewu
FROM {{children}}, (SELECT sum(ends + rest_rows)::BIGINT AS all_rows FROM {{children}})
GROUP BY rows_before // least({{most_rows}} + 1, greatest({{least_rows}}, all_rows // {{takers}} + 1))
ORDER BY 1;
