-- Reads the minimal {{occurrences}} of a {{batch}} of children, and their {{parents}}. Yields the candidates among
-- them, as nodes with exact utility and support.
SELECT
    child.node, sums.utility, sums.support, 1 AS sequences,
    parent.path || [child.event] AS path,
    -- A serial extension closes the parent's last step.
    if(
        is_serial(child.child), prefixes || [{'length': len(parent.path)::INTEGER, 'support': parent.support}], prefixes
    ) AS prefixes
FROM {{batch}} child
JOIN (
    SELECT node, total(utility) AS utility, count(*) AS support, total_ewu(ewu) AS ewu
    FROM {{occurrences}}
    GROUP BY node
) sums ON sums.node = child.node
JOIN {{parents}} parent ON parent.node = child.parent
-- A descendant's minimal starts are among the node's, so it has no more support.
WHERE greatest(sums.utility, sums.ewu) >= {{threshold}} AND sums.support >= {{least_support}};
