-- What one shard tells of its attempts, for `next`. Each statement reads timed_steps.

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
SELECT episode, sequence, step, start_time, start, start_timestamp, expires
FROM {{shard}}.timed_steps
WHERE is_waiting
QUALIFY {% include 'matching/attempts:is_furthest' %};

-- name: is_furthest
-- Yields the condition on the open attempt that a sequence is listed with. Starts at one time lie in one shard.
row_number() OVER (PARTITION BY episode, sequence ORDER BY step DESC, start_time DESC, start DESC) = 1;

-- name: moves
-- Yields how the number of attempts that wait at a step changes with their age, among those that are over. Each of them
-- arrived at the step at one age (+1), and perhaps left at another (-1).
SELECT episode, step, at_age, sum(change)::BIGINT AS attempts, sum(change * is_complete::INTEGER)::BIGINT AS completed
FROM (
    SELECT episode, step, unnest([age, left_at]) AS at_age, unnest([1, -1]) AS change, is_complete
    FROM {{shard}}.timed_steps
    WHERE is_over
)
WHERE at_age IS NOT NULL
GROUP BY episode, step, at_age;
