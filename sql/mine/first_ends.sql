-- Reads the {{extensions}} of the empty episode. Yields the ends of one batch of 1-episodes (see ends.sql).
SELECT
    node, start, slot, last_slot, horizon, point, so_far AS utility, ewu, peak, still_missing AS missing,
    true AS is_first, following AS until, CASE WHEN {{best_fit}} THEN so_far END AS best_utility
FROM ({{extensions}})
JOIN (SELECT node, event FROM {{children}} WHERE batch = {{batch}}) USING (event);
