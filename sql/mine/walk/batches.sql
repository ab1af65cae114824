-- Cuts the promising children into units of work.

-- name: cut
-- Reads {{children}} from {{first_node}} on. Yields their batches in search order: the first and last node, and what
-- each batch holds.
SELECT
    min(node) AS first_node, max(node) AS last_node, sum(size) AS size, sum(rest_rows) AS rest_rows,
    max(utility) AS best_utility, max(ewu) AS best_ewu
FROM (
    SELECT *, sum(size) OVER (ORDER BY node ROWS UNBOUNDED PRECEDING) - size AS before
    FROM (SELECT *, ends + rest_rows AS size FROM {% include "mine/walk/batches:members" %})
)
GROUP BY before // least({{most_rows}} + 1, greatest({{least_rows}}, {{size}} // {{takers}} + 1))
ORDER BY 1;

-- name: whole
-- Reads {{children}}. Yields the same for one batch of them all, and is quicker to plan.
SELECT
    1 AS first_node, count(*) AS last_node, sum(ends + rest_rows) AS size, sum(rest_rows) AS rest_rows,
    max(utility) AS best_utility, max(ewu) AS best_ewu
FROM {{children}};

-- name: members
-- Reads {{children}}. Yields those of one batch, less any that a rising threshold has passed.
(
    SELECT * FROM {{children}}
    WHERE node BETWEEN {{first_node}} AND {{last_node}} AND greatest(utility, ewu) >= {{threshold}}
)

-- name: parents
-- Reads a {{batch}}. Yields the nodes that it descends from.
(SELECT parent::INTEGER AS node FROM {{batch}})

-- name: sure_episodes
-- Reads {{children}}. Yields how many are high-utility for certain: those whose sums cannot have counted twice, nor
-- have counted a loss as 0.
SELECT count(*) FROM {{children}}
WHERE utility >= {{threshold}}
    AND ((ends = 1{% if has_losses %} AND utility > 0{% endif %}){% if not best_fit %} OR child % 2 = 1{% endif %});
