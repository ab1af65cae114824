-- Reads _episodes and the data of their run. Yields, for each of the first {{traced}} episodes, the number of sequences
-- that it occurs in, its occurrences summed by the period in which they start, and the most valuable ones in full.
-- Periods are numbered as in umepi_db/report/time_axis.py.
--
-- Materialized, or DuckDB finds the occurrences of every stored episode and filters afterwards.
WITH best_episodes AS MATERIALIZED (
    SELECT run_id, episode_id, steps FROM {{umepi}}._episodes WHERE run_id = {{run_id}} AND episode_id <= {{traced}}
),
found AS MATERIALIZED (
    SELECT traced.episode_id, occurrence.* EXCLUDE (step_times)
    FROM best_episodes AS traced, LATERAL ({{minimal_occurrences}}) AS occurrence
),
by_period AS (
    SELECT
        episode_id,
        (CASE {{scale}}
            WHEN 'integer' THEN start_time
            WHEN 'month' THEN year(start_timestamp) * 12 + month(start_timestamp) - 1
            WHEN 'microsecond' THEN epoch_us(start_timestamp) - epoch_us(TIMESTAMP '0001-01-01')
        END::HUGEINT - {{origin}}) // {{width}} AS period,
        count(*) AS occurrences,
        sum(utility) AS utility
    FROM found
    GROUP BY ALL
),
timelines AS (
    SELECT episode_id, list((period, occurrences, utility) ORDER BY period) AS periods FROM by_period GROUP BY ALL
),
most_valuable AS (
    SELECT
        episode_id,
        list((sequence, start_time, end_time, start_timestamp, end_timestamp, utility) ORDER BY place) AS best
    FROM (
        SELECT *, row_number() OVER (PARTITION BY episode_id ORDER BY utility DESC, start_time, sequence) AS place
        FROM found
        QUALIFY place <= {{most_occurrences}}
    )
    GROUP BY episode_id
)
SELECT sequences, periods, best
FROM (SELECT episode_id, count(DISTINCT sequence) AS sequences FROM found GROUP BY ALL)
JOIN timelines USING (episode_id)
JOIN most_valuable USING (episode_id)
ORDER BY episode_id;
