-- How far each attempt at a batch of episodes had got by a given moment. The tracer has no data after that moment.

-- name: timed
-- Reads steps_taken, timeline and source_points. Yields each step that an attempt took. `age` is the time from the
-- attempt's start to this step, and `next_age` to its next step, if it took one. `is_over` means that its deadline has
-- passed. $lengths holds [episode, its number of steps].
WITH named AS (SELECT point, source_points.* FROM {{tracer}}.timeline JOIN source_points USING (point_id))
SELECT
    episode, head.sequence, head.time AS start_time, head."timestamp" AS start_timestamp, step,
    here.time::HUGEINT - head.time AS age, lead(age) OVER in_order AS next_age,
    age - lag(age) OVER in_order AS gap, utility - coalesce(lag(utility) OVER in_order, 0) AS utility,
    max(step) OVER (PARTITION BY episode, start) = l[2] AS is_complete,
    head.time::HUGEINT + {{mtd}} <= {{moment}} AS is_over
FROM {{tracer}}.steps_taken
JOIN unnest($lengths::INTEGER[][]) given (l) ON episode = l[1]
JOIN named head ON head.point = start
JOIN named here ON here.point = steps_taken.point
WINDOW in_order AS (PARTITION BY episode, start ORDER BY step);

-- name: funnels
-- Reads timed_steps. Yields, for each step, the attempts that reached it, those of them that may still take the next,
-- and the median time since the step before.
SELECT episode, step, count(*), count_if(next_age IS NULL AND NOT is_complete AND NOT is_over)::BIGINT, median(gap)::DOUBLE
FROM {{tracer}}.timed_steps
GROUP BY episode, step
ORDER BY episode, step;
