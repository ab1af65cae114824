-- Picks claim event instances, each known by one number for its time point and event.

-- name: candidate_instances
-- Reads a batch of {{instances}} and timeline. Yields them with their sequence, and whether their event was required.
SELECT
    episode, start, sequence, point::BIGINT * {{event_types}} + event AS instance, utility,
    list_contains({{anchors}}::INTEGER[], event) AS is_anchor
FROM ({{instances}})
JOIN {{tracer}}.timeline USING (point);

-- name: claims
-- Reads candidate_instances. Yields the instances of the $picked episodes that no earlier pick has claimed.
SELECT DISTINCT instance
FROM {{tracer}}.candidate_instances SEMI JOIN unnest($picked::INTEGER[]) given (episode) USING (episode)
{% if has_claims %} ANTI JOIN {{whole}}.claimed USING (instance) {% endif %};

-- name: left
-- Reads candidate_instances, and what is claimed in the {{whole}}. Yields the totals that the
-- picks leave to each of the $episodes.
-- An occurrence with two claimed instances says again what a pick has said. One with a single claimed instance adds
-- a link to it. Every episode has the anchors, so those alone say nothing, and their utility is anyone's.
WITH occurrences AS (
    SELECT episode, sequence, sum(if(claim IS NULL OR is_anchor, utility, 0)) AS utility
    FROM {{tracer}}.candidate_instances
    SEMI JOIN unnest($episodes::INTEGER[]) given (episode) USING (episode)
    LEFT JOIN (SELECT instance AS claim FROM {{whole}}.claimed) ON instance = claim
    GROUP BY episode, start, sequence
    HAVING count(claim) < 2 OR bool_and(claim IS NULL OR is_anchor)
)
{% include 'tracing/lift:sum_up' %};
