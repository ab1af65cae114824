-- Who is part-way through an episode at one moment. docs/using.md defines the rows.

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
    0::BIGINT AS expires, 0::DOUBLE AS chance, 0::BIGINT AS earlier_attempts, 0::DECIMAL(38, 6) AS remaining_utility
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
SELECT episode, name, step, start_time, start_timestamp, expires, 0, NULL, remaining_utility
FROM (
    FROM {{latest}}
    {% if has_cut_sequences %} QUALIFY start_time = max(start_time) OVER (PARTITION BY episode, sequence) {% endif %}
)
JOIN step_figures USING (episode, step)
JOIN {{layout}}.sequences ON sequence = number
WHERE has_lapsed;

-- name: open
-- Reads the shards' {{furthest}} attempts and {{moves}}, step_figures and sequences. Yields each sequence's furthest
-- open attempt, with its chance to complete.
WITH open AS NOT MATERIALIZED (
    FROM {{furthest}} {% if has_cut_sequences %} QUALIFY {% include 'matching/attempts:is_furthest' %} {% endif %}
),
-- An open attempt is compared with the earlier ones that were waiting at the same step when they were as old as it is
-- now. A running sum of their moves counts them.
standing AS (
    SELECT
        episode, step, at_age::HUGEINT AS at_age,
        sum(sum(attempts)) OVER so_far AS attempts, sum(sum(completed)) OVER so_far AS completed
    FROM {{moves}}
    GROUP BY episode, step, at_age
    WINDOW so_far AS (PARTITION BY episode, step ORDER BY at_age)
),
-- Many sequences started at the same time, and an ASOF join would sort them all.
chances AS (
    SELECT
        ages.episode, ages.step, start_time,
        -- Two imagined attempts are added, to steady the share where real ones are few. Their chance is that of all
        -- attempts at this step, times the share of the MTD that is left.
        round((coalesce(completed, 0) + 2 * share * (1 - age_now / {{mtd}})) / (coalesce(attempts, 0) + 2), 6) AS chance,
        coalesce(attempts, 0) AS attempts, remaining_utility
    FROM (SELECT *, {{moment}} - start_time::HUGEINT AS age_now FROM (SELECT DISTINCT episode, step, start_time FROM open)) ages
    ASOF LEFT JOIN standing ON ages.episode = standing.episode AND ages.step = standing.step AND age_now >= at_age
    JOIN step_figures ON ages.episode = step_figures.episode AND ages.step = step_figures.step
)
SELECT episode, name, step, start_time, start_timestamp, expires, chance, attempts, remaining_utility
FROM open
JOIN chances USING (episode, step, start_time)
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
    try({% include 'matching/next:timestamp' %}) AS deadline_timestamp,
    chance, earlier_attempts, remaining_utility, expected_utility
FROM (
    SELECT *, (chance * remaining_utility)::DECIMAL(38, 6) AS expected_utility
    FROM waiting JOIN step_texts USING (episode_id, steps_done)
    ORDER BY expected_utility DESC, sequence, episode_id
);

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
