-- What one shard tells of its attempts, for `next`. Each statement reads timed_steps. {{within}} is the time of --within.

-- name: step_sums
-- Yields, for each step, the attempts that took it and what it was worth to them; those that are over; and those of
-- them that completed.
SELECT
    episode, step, count(*) AS taken, sum(utility) AS utility,
    count(*) FILTER (is_over) AS over, count(*) FILTER (is_over AND is_complete) AS completed
FROM {{shard}}.timed_steps
GROUP BY episode, step;

-- name: latest
-- Yields the last step of each sequence's latest attempt. One that has not lapsed matters only in a sequence that goes
-- on in another shard, where it may hide an earlier one.
SELECT
    episode, sequence, step, start_time, start_timestamp, lapses AS expires,
    NOT is_complete AND start_time::HUGEINT + lapses <= {{moment}} AS has_lapsed
FROM {{shard}}.timed_steps
WHERE is_furthest
QUALIFY start = max(start) OVER (PARTITION BY episode, sequence)
    AND (has_lapsed OR list_contains({{cut_sequences}}::INTEGER[], sequence));

-- name: furthest
-- Yields each sequence's furthest open attempt.
SELECT episode, sequence, step, start_time, start, start_timestamp, age, expires
FROM {{shard}}.timed_steps
WHERE is_waiting
QUALIFY {% include 'matching/attempts:is_furthest' %};

-- name: is_furthest
-- Yields the condition on the open attempt that a sequence is listed with. Starts at one time lie in one shard.
row_number() OVER (PARTITION BY episode, sequence ORDER BY step DESC, start_time DESC, start DESC) = 1;

-- name: moves
-- Yields how the number of attempts that wait at a step changes with their age, among those that are over. Each of them
-- arrived at the step at one age (+1), and perhaps left at another (-1). One that completed counts as `soon` from the
-- age at which its last step was no more than {{within}} away.
WITH over AS NOT MATERIALIZED (FROM {{shard}}.timed_steps WHERE is_over)
SELECT episode, step, at_age, sum(attempts)::BIGINT AS attempts, sum(completed)::BIGINT AS completed, sum(soon)::BIGINT AS soon
FROM (
    SELECT
        episode, step, unnest([age, left_at]) AS at_age, unnest([1, -1]) AS attempts,
        attempts * is_complete::INTEGER AS completed, 0 AS soon
    FROM over
    {% if within %}
    UNION ALL
    SELECT episode, step, unnest([greatest(age, final_age - {{within}}), left_at]), 0, 0, unnest([1, -1])
    FROM over
    WHERE is_complete AND final_age - {{within}} < coalesce(left_at, final_age)
    {% endif %}
)
WHERE at_age IS NOT NULL
GROUP BY episode, step, at_age;

-- name: gaps
-- Yields how many of the attempts that are over took each step after each length of time.
SELECT episode, step, gap, count(*) AS attempts FROM {{shard}}.timed_steps WHERE is_over AND step > 1 GROUP BY ALL;

-- name: earlier
-- Yields the rows that the list would have had at some earlier moments, each with how it ended. {{moments}} holds
-- [episode, the latest of its moments, the time between them], and there are {{moment_count}} of them.
SELECT episode, sequence, step, moment, start_time, start, age, is_complete, final_age
FROM (
    SELECT
        *,
        g[2] - g[3] * unnest(range(
            ((greatest(g[2] - start_time - coalesce(left_at, expires), -1) + g[3]) // g[3])::BIGINT,
            least((g[2] - start_time - age) // g[3] + 1, {{moment_count}})::BIGINT
        )) AS moment
    FROM {{shard}}.timed_steps
    JOIN unnest({{moments}}::{{wide_time}}[][]) given (g) ON episode = g[1]
    WHERE start_time + age <= g[2] AND NOT (is_furthest AND is_complete)
)
QUALIFY {% include 'matching/attempts:was_furthest' %};

-- name: was_furthest
-- Yields the same condition as `is_furthest`, for each earlier moment.
row_number() OVER (PARTITION BY episode, sequence, moment ORDER BY step DESC, start_time DESC, start DESC) = 1;

-- name: completions
-- Yields each attempt that was completed, with its time of completion.
SELECT episode, sequence, start_time, start_time + final_age AS end_time
FROM {{shard}}.timed_steps
WHERE is_complete AND is_furthest;
