-- The body of the macro occurrences(run_id, episode_id), which is there for other clients. Python uses the tracer.
-- Reads a stored episode, the rule of its run and the data that the run saw. Yields its minimal occurrences, in SQL that
-- DuckDB 1.0 can run and that may be joined laterally.
--
-- A fit is a time at which one whole step occurs. Each fit continues the latest earlier fit of the step before, and
-- so belongs to the latest start that can reach it. The first fit of the last step that a start has is then minimal.
WITH RECURSIVE wanted AS (
    SELECT * EXCLUDE (names), len(names) AS size, unnest(names) AS event
    FROM (
        SELECT
            dataset_id, load_id AS last_load, mtd, occurrence_utility = 'max' AS best_fit, len(steps) AS last_step,
            unnest(range(1, len(steps) + 1)) AS step, unnest(steps) AS names
        FROM (
            SELECT steps, dataset_id, load_id, mtd, occurrence_utility
            -- Renamed, because the macro's arguments have the columns' names.
            FROM {{episodes}} e (of_run, episode_rank)
            JOIN {{runs}} r (run) ON run = of_run
            WHERE of_run = run_id AND episode_rank = episode_id
        )
    )
),
fits AS (
    SELECT step, last_step, mtd, best_fit, sequence, time, "timestamp", sum(utility) AS utility
    FROM wanted
    JOIN {{event_types}} t USING (dataset_id, event)
    JOIN {{utilities}} u USING (dataset_id, event_id)
    JOIN {{points}} p USING (dataset_id, point_id)
    WHERE {% include 'store/seen:is_seen' %}
    GROUP BY step, last_step, mtd, best_fit, sequence, time, "timestamp", size
    HAVING count(DISTINCT event_id) = size
),
linked AS MATERIALIZED (
    SELECT
        *,
        max(CASE WHEN is_earlier_step THEN time END) OVER (
            PARTITION BY sequence, step + is_earlier_step::INTEGER
            ORDER BY time, is_earlier_step ROWS UNBOUNDED PRECEDING
        ) AS continues
    FROM fits, (VALUES (false), (true)) role (is_earlier_step)
    QUALIFY NOT is_earlier_step
),
-- `best` is the choice of times to go on from: the earliest so far, or the one with most utility.
reached AS (
    SELECT
        step, last_step, sequence, time, "timestamp", time AS start_time, "timestamp" AS start_timestamp,
        {'rank': utility, 'times': [time], 'utility': utility} AS best
    FROM linked
    WHERE step = 1
    UNION ALL
    SELECT
        fit.step, fit.last_step, fit.sequence, fit.time, fit."timestamp", start_time, start_timestamp,
        min({
            'rank': CASE WHEN best_fit THEN -(best.utility + fit.utility) ELSE 0 END::DECIMAL(38, 6),
            'times': list_concat(best.times, [fit.time]),
            'utility': best.utility + fit.utility
        }) OVER (PARTITION BY fit.sequence, start_time ORDER BY fit.time ROWS UNBOUNDED PRECEDING)
    FROM reached
    JOIN linked fit ON fit.step = reached.step + 1 AND fit.sequence = reached.sequence AND continues = reached.time
    WHERE fit.time::HUGEINT - start_time <= mtd
)
SELECT
    sequence, start_time, time AS end_time, start_timestamp, "timestamp" AS end_timestamp,
    best.utility AS utility, best.times AS step_times
FROM reached
WHERE step = last_step
QUALIFY time = min(time) OVER (PARTITION BY sequence, start_time)
ORDER BY sequence, start_time
