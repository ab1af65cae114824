-- Reads the {{ends}} of a {{batch}} of children, and their {{parents}}. Yields the candidates among them, with exact
-- utility, support and EWU (see children.sql).
-- A path lists an episode's events, each as step * {{event_count}} + event, steps from 0.
WITH sums AS (
    SELECT
        node,
        sum(CASE WHEN is_first THEN utility END) AS utility,
        count(CASE WHEN is_first THEN 1 END) AS support,
        if_{{requires_events}}(any_value(missing), 0) AS missing,
        sum(CASE
            WHEN if_{{is_tuned}}(is_first AND slot < last_slot, is_first OR NOT {{first_end_is_best}}) THEN ewu
        END) AS ewu
    FROM {{ends}}
    GROUP BY node
)
SELECT
    sums.node, sums.utility, sums.support, sums.missing,
    parent.steps + is_serial::INTEGER AS steps,
    parent.path || [(parent.steps + is_serial::BIGINT - 1) * {{event_count}} + event] AS path,
    CASE WHEN is_serial AND parent.steps > 0 THEN prefix_supports || [parent.support] ELSE prefix_supports END
        AS prefix_supports
FROM {{parents}} parent
JOIN ({{batch}} child JOIN sums USING (node)) ON parent.node = child.parent
WHERE (sums.utility >= {{threshold}} OR sums.ewu >= {{threshold}}) AND sums.support >= {{min_support}};
