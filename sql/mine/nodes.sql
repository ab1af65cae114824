-- Reads the {{ends}} of a {{batch}} of children, and their {{parents}}. Yields the candidates among them, with exact
-- utility, support and EWU (see children.sql).
-- `path` lists an episode's events. `prefixes` has the length and support of what comes before each step.
SELECT
    child.node, sums.utility, sums.support, sums.missing,
    parent.path || [event] AS path,
    -- A serial extension closes the parent's last step.
    CASE WHEN is_serial THEN prefixes || [{'length': {{length}} - 1, 'support': parent.support}] ELSE prefixes END
        AS prefixes
FROM (
    SELECT node, parent, child % 2 = 1 AS is_serial, (child % {{keys_per_node}} // 2)::INTEGER AS event FROM {{batch}}
) child
JOIN (
    SELECT
        node,
        sum(utility * is_first::INTEGER) AS utility,
        sum(is_first::INTEGER)::BIGINT AS support,
        ({% if requires_events %}any_value(missing){% else %}0{% endif %}) AS missing,
        sum(ewu * ({% if is_tuned %}is_first AND slot < last_slot{% else %}is_first OR NOT {{first_end_is_best}}{% endif %})::INTEGER) AS ewu
    FROM {{ends}}
    GROUP BY node
) sums ON sums.node = child.node
JOIN {{parents}} parent ON parent.node = child.parent
WHERE greatest(sums.utility, sums.ewu) >= {{threshold}} AND sums.support >= {{min_support}};
