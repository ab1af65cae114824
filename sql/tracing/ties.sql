-- Attempts whose next step is not counted, because it came at the same time.

-- name: of_attempts
-- Reads steps_taken and fits. Yields, for each episode, its unfinished attempts, and those of them that have some step
-- at the very time point of the step before. {{next_steps}} holds [episode, the number of a step, the step after it].
SELECT episode, count(*) AS unfinished, count_if(is_tied)::BIGINT AS tied
FROM (
    SELECT episode, bool_or(fits.step IS NOT NULL) AS is_tied
    FROM {{shard}}.steps_taken taken
    LEFT JOIN unnest({{next_steps}}::INTEGER[][]) given (n) ON episode = n[1] AND taken.step = n[2]
    LEFT JOIN (
        SELECT step, point FROM {{shard}}.fits SEMI JOIN unnest({{next_steps}}::INTEGER[][]) given (n) ON step = n[3]
    ) fits ON fits.step = n[3] AND fits.point = taken.point
    GROUP BY episode, start
    -- A last step has none after it.
    HAVING count(n) = count(*)
)
GROUP BY episode;

-- name: none
-- Yields those columns, without rows.
SELECT 0 AS episode, 0::BIGINT AS unfinished, 0::BIGINT AS tied LIMIT 0;

-- name: gathered
-- Reads the shards' {{ties}}. Yields their rows.
FROM {{ties}};
