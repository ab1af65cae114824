-- Picks claim event instances.

-- name: left
-- Reads a shard's kept_instances. Yields the totals that the $picked episodes leave to each of the $episodes.
-- An occurrence with two claimed instances repeats what a pick has said, and is dropped. An occurrence with one claimed
-- instance adds something new to it, so it stays, without the utility of that instance. Anchors are in every episode,
-- so claimed anchors alone never drop an occurrence, and they keep their utility.
WITH occurrences AS (
    SELECT episode, sequence, sum(if(is_claimed AND NOT is_anchor, 0, utility)) AS utility
    FROM (
        SELECT
            *, list_contains({{anchors}}::INTEGER[], event) AS is_anchor,
            instance IN (
                SELECT instance
                FROM {{shard}}.kept_instances SEMI JOIN unnest($picked::INTEGER[]) picks (episode) USING (episode)
            ) AS is_claimed
        FROM {{shard}}.kept_instances SEMI JOIN unnest($episodes::INTEGER[]) given (episode) USING (episode)
        WHERE is_own
    )
    GROUP BY episode, start, sequence
    HAVING count_if(is_claimed) < 2 OR NOT bool_or(is_claimed AND NOT is_anchor)
)
{% include 'tracing/totals:sum_up' %};
