-- Who is part-way through an episode at one moment. docs/using.md defines the rows.

-- name: span
-- Reads source_points. Yields the first and the last time, and the last one as a person would write it.
SELECT
    coalesce(min(time), 0), coalesce(max(time), 0),
    coalesce(replace(arg_max("timestamp", time)::VARCHAR, ' 00:00:00', ''), max(time)::VARCHAR, 'now')
FROM source_points;

-- name: forget_later
-- Removes from the snapshot all that lies after the {{moment}}, so that nothing of it can change the answer.
DELETE FROM source_events WHERE point_id IN (SELECT point_id FROM source_points WHERE time > {{moment}});
DELETE FROM source_points WHERE time > {{moment}};

-- name: no_rows
-- Yields the columns of waiting.
SELECT
    0 AS episode_id, '' AS sequence, 0 AS steps_done, 0::BIGINT AS start_time, NULL::TIMESTAMP AS start_timestamp,
    0::DOUBLE AS chance, 0::BIGINT AS earlier_attempts, 0::DECIMAL(38, 6) AS remaining_utility
LIMIT 0;

-- name: remaining
-- Reads timed_steps. Yields, for each number of steps done, the mean value of those that remain.
SELECT episode, step, coalesce(sum(mean) OVER later, 0)::DECIMAL(38, 6) AS remaining_utility
FROM (
    SELECT episode, step, (sum(utility) * {{unit}}::DOUBLE / count(*))::DECIMAL(38, 6) AS mean
    FROM {{tracer}}.timed_steps
    GROUP BY episode, step
)
WINDOW later AS (PARTITION BY episode ORDER BY step ROWS BETWEEN 1 FOLLOWING AND UNBOUNDED FOLLOWING);

-- name: lapsed
-- Reads timed_steps and remaining. Yields the sequences whose latest attempt reached its deadline incomplete.
SELECT episode, sequence, step, start_time, start_timestamp, 0, NULL, remaining_utility
FROM (
    FROM {{tracer}}.timed_steps
    WHERE next_age IS NULL
    QUALIFY start_time = max(start_time) OVER (PARTITION BY episode, sequence)
)
JOIN {{tracer}}.remaining USING (episode, step)
WHERE is_over AND NOT is_complete;

-- name: open
-- Reads timed_steps and remaining. Yields each sequence's furthest open attempt, with its chance to complete.
WITH open AS (
    SELECT *, {{moment}} - start_time::HUGEINT AS age_now
    FROM {{tracer}}.timed_steps
    WHERE next_age IS NULL AND NOT is_complete AND NOT is_over
    QUALIFY row_number() OVER (PARTITION BY episode, sequence ORDER BY step DESC, start_time DESC) = 1
),
-- An open attempt is compared with the earlier ones that were waiting at the same step when they were as old as it is
-- now. Each of those arrived at the step at one age (+1) and perhaps left at another (-1), so a running sum counts them.
moves AS (
    SELECT episode, step, unnest([age, next_age]) AS at_age, unnest([1, -1]) AS change, is_complete
    FROM {{tracer}}.timed_steps
    WHERE is_over
),
standing AS (
    SELECT
        episode, step, at_age,
        sum(sum(change)) OVER so_far AS attempts, sum(sum(change * is_complete::INTEGER)) OVER so_far AS completed
    FROM moves
    WHERE at_age IS NOT NULL
    GROUP BY episode, step, at_age
    WINDOW so_far AS (PARTITION BY episode, step ORDER BY at_age)
),
at_any_age AS (
    SELECT episode, step, (count_if(is_complete) + 0.5) / (count(*) + 1) AS share
    FROM {{tracer}}.timed_steps
    WHERE is_over
    GROUP BY episode, step
)
SELECT
    open.episode, sequence, open.step, start_time, start_timestamp,
    -- Two imagined attempts are added, to steady the share where real ones are few. Their chance is that of all attempts
    -- at this step, times the share of the MTD that is left.
    round(
        (coalesce(completed, 0) + 2 * coalesce(share, 0.5) * (1 - age_now / {{mtd}})) / (coalesce(attempts, 0) + 2), 6
    ),
    coalesce(attempts, 0), remaining_utility
FROM open
ASOF LEFT JOIN standing ON open.episode = standing.episode AND open.step = standing.step AND age_now >= at_age
LEFT JOIN at_any_age ON open.episode = at_any_age.episode AND open.step = at_any_age.step
JOIN {{tracer}}.remaining ON open.episode = remaining.episode AND open.step = remaining.step;

-- name: texts
-- Yields the $texts, given as JSON: each episode with the step that follows each number of steps.
SELECT unnest(
    from_json($texts, '[{"episode_id": "INTEGER", "episode": "VARCHAR", "steps_done": "INTEGER", "next_step": "VARCHAR"}]'),
    recursive := true
);

-- name: rows
-- Reads waiting and step_texts. Yields the answer.
SELECT
    sequence, episode_id, episode, steps_done, next_step, start_time, deadline, start_timestamp,
    try({% include 'matching/next:timestamp' %}) AS deadline_timestamp,
    chance, earlier_attempts, remaining_utility, (chance * remaining_utility)::DECIMAL(38, 6) AS expected_utility
FROM (SELECT *, try_cast(start_time::HUGEINT + {{mtd}} AS BIGINT) AS deadline FROM waiting)
JOIN step_texts USING (episode_id, steps_done)
ORDER BY expected_utility DESC, sequence, episode_id;

-- name: timestamp
-- Yields the start of the time unit with the number `deadline`, on the dataset's wall clock. It undoes the numbering in
-- sources/values/calendar_times.sql.
CASE {{time_unit}}
    WHEN 'month' THEN TIMESTAMP '1970-01-01' + to_months(deadline::INTEGER)
    WHEN 'week' THEN TIMESTAMP '1970-01-01' + to_days((7 * deadline - 3)::INTEGER)
    WHEN 'day' THEN TIMESTAMP '1970-01-01' + to_days(deadline::INTEGER)
    {% if width %}
    ELSE time_bucket(to_microseconds({{width}}), timezone({{timezone}}, make_timestamptz(deadline * {{width}})))
    {% endif %}
END;

-- name: totals
-- Reads a {{result}}. Yields, for each episode, its rows, how many of them should complete, and what is at stake.
SELECT episode_id, episode, count(*), sum(chance::DECIMAL(7, 6))::DOUBLE, sum(expected_utility), sum(remaining_utility)
FROM {{result}}
GROUP BY ALL
ORDER BY episode_id;
