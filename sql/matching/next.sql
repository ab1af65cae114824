-- Who is part-way through an episode at one moment. docs/tables.md defines the rows.

-- name: span
-- Reads source_points. Yields the first and the last time, and the last one as a person would write it.
SELECT
    coalesce(min(time), 0), coalesce(max(time), 0),
    coalesce(replace(arg_max("timestamp", time)::VARCHAR, ' 00:00:00', ''), max(time)::VARCHAR, 'now')
FROM source_points;

-- name: no_rows
-- Yields the columns of waiting.
SELECT
    0 AS episode_id, '' AS sequence, 0 AS steps_done, 0::BIGINT AS start_time, NULL::TIMESTAMP AS start_timestamp,
    0::BIGINT AS expires, 0::DOUBLE AS chance, 0::BIGINT AS earlier_attempts, 0::DECIMAL(38, 6) AS remaining_utility,
    0::DOUBLE AS base_chance, 0::BIGINT AS times_before, 0::BIGINT AS times_lately, 0::BIGINT AS last_time, 0::BIGINT AS due_at
LIMIT 0;

-- name: step_figures
-- Reads the shards' {{step_sums}}. Yields, for each number of steps done, the mean value of those that remain, and the
-- share of the attempts that completed from there at any age.
SELECT episode, step, coalesce(sum(mean) OVER later, 0)::DECIMAL(38, 6) AS remaining_utility, share
FROM (
    SELECT
        episode, step, (sum(utility) * {{unit}}::DOUBLE / sum(taken))::DECIMAL(38, 6) AS mean,
        (sum(completed)::BIGINT + 0.5) / (sum(over)::BIGINT + 1) AS share
    FROM {{step_sums}}
    GROUP BY episode, step
)
WINDOW later AS (PARTITION BY episode ORDER BY step ROWS BETWEEN 1 FOLLOWING AND UNBOUNDED FOLLOWING);

-- name: lapsed
-- Reads the shards' {{latest}} attempts, step_figures and sequences. Yields the sequences whose latest attempt reached
-- its deadline incomplete.
SELECT episode, name, step, start_time, start_timestamp, expires, 0, NULL, remaining_utility, 0, NULL, NULL, NULL, NULL
FROM (
    FROM {{latest}}
    {% if has_cut_sequences %} QUALIFY start_time = max(start_time) OVER (PARTITION BY episode, sequence) {% endif %}
)
JOIN step_figures USING (episode, step)
JOIN {{layout}}.sequences ON sequence = number
WHERE has_lapsed;

-- name: open
-- Reads known, the tables of adjusted chances, the shards' {{gaps}}, step_figures and sequences. Yields each
-- sequence's furthest open attempt, with its chance to complete. Its next step is due after the median time that
-- earlier attempts took for it.
WITH usual AS (
    SELECT episode, step - 1 AS step, min(gap) FILTER (2 * so_far >= in_all) AS gap
    FROM (
        SELECT
            *, sum(attempts) OVER (PARTITION BY episode, step ORDER BY gap) AS so_far,
            sum(attempts) OVER (PARTITION BY episode, step) AS in_all
        FROM {{gaps}}
    )
    GROUP BY episode, step
)
SELECT
    episode, name, step, start_time, start_timestamp, expires,
    round(coalesce(at_all.chance, base) {% if within %} * coalesce(soon.chance, base_soon) {% endif %}, 6),
    attempts, remaining_utility, round(base * base_soon, 6), times, times_lately, own.last_time,
    if(gap IS NULL, NULL, least(age::HUGEINT + gap, expires))
FROM (FROM known WHERE is_now) own
LEFT JOIN adjusted_at_all at_all USING (episode, sequence)
{% if within %} LEFT JOIN adjusted_soon soon USING (episode, sequence) {% endif %}
LEFT JOIN usual USING (episode, step)
JOIN step_figures USING (episode, step)
JOIN {{layout}}.sequences ON sequence = number;

-- name: texts
-- Yields the $texts, given as JSON: each episode with the step that follows each number of steps.
SELECT unnest(
    from_json($texts, '[{"episode_id": "INTEGER", "episode": "VARCHAR", "steps_done": "INTEGER", "next_step": "VARCHAR"}]'),
    recursive := true
);

-- name: rows
-- Reads waiting and step_texts. Yields the answer. It may be large, so what can wait is computed after the sort.
SELECT
    sequence, episode_id, episode, steps_done, next_step, start_time,
    try_cast(start_time::HUGEINT + expires AS BIGINT) AS deadline, start_timestamp,
    timestamp_of(deadline) AS deadline_timestamp,
    chance, earlier_attempts, remaining_utility, expected_utility, base_chance, times_before, times_lately, last_time,
    timestamp_of(last_time) AS last_timestamp, try_cast(start_time::HUGEINT + due_at AS BIGINT) AS due_time,
    timestamp_of(due_time) AS due_timestamp
FROM (
    SELECT *, (chance * remaining_utility)::DECIMAL(38, 6) AS expected_utility
    FROM waiting JOIN step_texts USING (episode_id, steps_done)
    ORDER BY expected_utility DESC, chance DESC, sequence, episode_id
);

-- name: macros
-- Yields a macro for the start of the time unit with some number, on the dataset's wall clock. It undoes the numbering
-- in sources/values/calendar_times.sql.
CREATE OR REPLACE MACRO timestamp_of(number) AS try(CASE {{time_unit}}
    WHEN 'month' THEN TIMESTAMP '1970-01-01' + to_months(number::INTEGER)
    WHEN 'week' THEN TIMESTAMP '1970-01-01' + to_days((7 * number - 3)::INTEGER)
    WHEN 'day' THEN TIMESTAMP '1970-01-01' + to_days(number::INTEGER)
    {% if width %}
    ELSE time_bucket(to_microseconds({{width}}), timezone({{timezone}}, make_timestamptz(number * {{width}})))
    {% endif %}
END);

-- name: totals
-- Reads a {{result}}. Yields, for each episode, its rows, how many of them should complete, and what is at stake.
SELECT episode_id, episode, count(*), sum(chance::DECIMAL(7, 6))::DOUBLE, sum(expected_utility), sum(remaining_utility)
FROM {{result}}
GROUP BY ALL
ORDER BY episode_id;
