-- Reads the {{extensions}} of a batch of nodes. Yields the ends of one batch of their {{children}}: the moSets.
--
-- Which ends make serial extensions depends on what a middle step is worth. By `earliest`, only the first does, up
-- to the first end of the next occurrence. By `max`, each does up to the next end, from the best utility so far.
SELECT
    node, start, slot, last_slot, horizon, point, so_far AS utility, ewu, peak, still_missing AS missing,
    CASE WHEN {{one_end_each}} THEN true ELSE point = min(point) OVER this_occurrence END AS is_first,
    CASE
        WHEN {{one_end_each}} THEN {{never}}
        WHEN {{best_fit}} THEN lead(point, 1, {{never}}) OVER (PARTITION BY node ORDER BY point)
        ELSE if(is_first, coalesce(min(point) OVER next_occurrence, {{never}}), point)
    END AS until,
    CASE WHEN {{best_fit}} THEN max(so_far) OVER (PARTITION BY node, start ORDER BY point) END AS best_utility
FROM ({{extensions}})
JOIN (SELECT node, parent, is_serial, event FROM {{children}} WHERE batch = {{batch}}) USING (parent, is_serial, event)
WHERE may_be_first OR {{needs_later_ends}}
WINDOW
    this_occurrence AS (PARTITION BY node ORDER BY start RANGE CURRENT ROW),
    next_occurrence AS (PARTITION BY node ORDER BY start GROUPS BETWEEN 1 FOLLOWING AND 1 FOLLOWING);
