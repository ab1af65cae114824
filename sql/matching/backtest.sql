-- Holds the lists of earlier moments against what then happened.

-- name: no_completions
-- Yields the columns of completed.
SELECT 0 AS episode_id, '' AS sequence, 0::BIGINT AS start_time, 0::BIGINT AS end_time LIMIT 0;

-- name: named_completions
-- Reads the shards' {{completions}} and sequences. Yields them with the names of their sequences.
SELECT episode, name, start_time, end_time FROM {{completions}} JOIN {{layout}}.sequences ON sequence = number;

-- name: score
-- Reads waiting, which is the list as of a {{moment}}, and completed. Yields how many rows it has, and how many of them
-- were forecast to complete {{until}} some time and did. Then come the rows of the top tenth, and how many of those
-- completed when the list is ranked by chance, and when it is ranked by count. Rows that tie share their places.
WITH judged AS MATERIALIZED (
    SELECT chance, times_lately, done.sequence IS NOT NULL AS is_complete
    FROM waiting
    LEFT JOIN (
        SELECT DISTINCT episode_id, sequence, start_time FROM completed WHERE end_time > {{moment}} AND end_time <= {{until}}
    ) done USING (episode_id, sequence, start_time)
),
top AS (SELECT (count(*) + 9) // 10 AS places FROM judged),
ranks AS (
    SELECT ranking, count(*) AS tied, count_if(is_complete) AS hits, sum(tied) OVER (PARTITION BY ranking ORDER BY score DESC) - tied AS ahead
    FROM (SELECT unnest(['chance', 'count']) AS ranking, unnest([chance, times_lately]) AS score, is_complete FROM judged)
    GROUP BY ranking, score
),
in_top AS (SELECT ranking, (hits * least(tied, places - ahead) / tied)::DECIMAL(18, 6) AS hits FROM ranks, top WHERE ahead < places)
SELECT
    {{moment}}::BIGINT AS as_of_time, timestamp_of(as_of_time) AS as_of_timestamp, count(*) AS attempts,
    coalesce(sum(chance::DECIMAL(7, 6)), 0)::DOUBLE AS forecast, count(*) FILTER (is_complete) AS completed,
    (attempts + 9) // 10 AS top_tenth,
    (SELECT coalesce(sum(hits), 0) FROM in_top WHERE ranking = 'chance')::DOUBLE AS by_chance,
    (SELECT coalesce(sum(hits), 0) FROM in_top WHERE ranking = 'count')::DOUBLE AS by_count,
    coalesce(round(top_tenth * completed / nullif(attempts, 0), 6), 0) AS at_random
FROM judged;

-- name: totals
-- Reads a {{result}} of scores. Yields the sums of its figures.
SELECT sum(COLUMNS(* EXCLUDE (as_of_time, as_of_timestamp))) FROM {{result}};
