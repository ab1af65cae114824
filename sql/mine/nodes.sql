-- Reads the {{ends}} of a batch of {{children}}, and their {{parents}}. Yields the candidates among them, with exact
-- utility and support. A path lists an episode's events, each as step * {{event_count}} + event, steps from 0.
WITH sums AS (
    SELECT
        node,
        sum(CASE WHEN is_first THEN utility END) AS utility,
        count(CASE WHEN is_first THEN 1 END) AS support,
        any_value(missing) AS missing
    FROM {{ends}}
    GROUP BY node
    HAVING support >= {{min_support}}
        AND sum(CASE WHEN is_first OR {{bound}} = 'auto' OR NOT {{first_end_is_best}} THEN ewu END) >= {{threshold}}
)
SELECT
    sums.*,
    parent.steps + is_serial::INTEGER AS steps,
    list_append(parent.path, (parent.steps + is_serial::BIGINT - 1) * {{event_count}} + event) AS path,
    if(is_serial AND parent.steps > 0, list_append(prefix_supports, parent.support), prefix_supports) AS prefix_supports
FROM {{children}} child
JOIN sums USING (node)
JOIN {{parents}} parent ON parent.node = child.parent;
