-- Reads the {{extensions}} of the empty episode. Yields the ends of one {{batch}} of 1-episodes (see ends.sql).
SELECT
    node, start, slot, last_slot, horizon, point, extension.utility, extension.ewu, peak, missing,
    true AS is_first, following AS until, ({% if best_fit %}extension.utility{% else %}NULL{% endif %}) AS best_utility
FROM ({{extensions}}) extension
JOIN {{batch}} USING (child)
-- Local pruning groups by node, and does so faster when a node's rows come together.
ORDER BY node, slot;
