-- How far each attempt at a batch of episodes had got by a given moment. The tracer has no data after that moment.

-- name: timed
-- Reads steps_taken and timeline. Yields each step that an attempt took. `age` is the time from the
-- attempt's start to this step, and `next_age` to its next step, if it took one. `is_over` means that its deadline has
-- passed. $lengths holds [episode, its number of steps].
SELECT
    episode, head.sequence, head.time AS start_time, head."timestamp" AS start_timestamp, step,
    here.time::{{clock}} - head.time AS age, lead(age) OVER in_order AS next_age,
    age - lag(age) OVER in_order AS gap, utility - coalesce(lag(utility) OVER in_order, 0) AS utility,
    max(step) OVER (PARTITION BY episode, start) = l[2] AS is_complete,
    {% include 'tracing/attempts:is_over' %} AS is_over
FROM {{shard}}.steps_taken
JOIN unnest($lengths::INTEGER[][]) given (l) ON episode = l[1]
JOIN {{shard}}.timeline head ON head.point = start
JOIN {{shard}}.timeline here ON here.point = steps_taken.point
WINDOW in_order AS (PARTITION BY episode, start ORDER BY step);

-- name: is_over
-- Yields whether the time is up for an attempt that started at the time point `head`.
head.time::HUGEINT + {{mtd}} <= {{moment}};

-- name: settled
-- Reads steps_taken and timeline. Yields how many of the attempts that are over reached each step.
SELECT episode, step, count(*)
FROM {{shard}}.steps_taken
JOIN (SELECT point FROM {{shard}}.timeline head WHERE {% include 'tracing/attempts:is_over' %}) head ON head.point = start
GROUP BY episode, step;

-- name: gaps
-- Reads timed_steps. Yields, for each step and each time since the step before, the attempts that reached it, those of
-- them that are over, and those that may still take the next.
SELECT
    episode, step, gap, count(*) AS reached, count_if(is_over)::BIGINT AS settled,
    count_if(next_age IS NULL AND NOT is_complete AND NOT is_over)::BIGINT AS under_way
FROM {{shard}}.timed_steps
GROUP BY episode, step, gap;

-- name: funnels
-- Reads the shards' {{gaps}}. Yields those counts for each step, and its median gap.
SELECT
    episode, step, sum(reached), sum(settled), sum(under_way),
    (min(gap) FILTER (2 * so_far >= in_all)::DOUBLE + min(gap) FILTER (2 * so_far > in_all)::DOUBLE) / 2
FROM (
    SELECT
        *, sum(reached) OVER (PARTITION BY episode, step ORDER BY gap) AS so_far,
        sum(reached) OVER (PARTITION BY episode, step) AS in_all
    FROM {{gaps}}
)
GROUP BY episode, step;
