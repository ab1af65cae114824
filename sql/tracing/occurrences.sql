-- Reads traced, timeline and source_points. Yields the traced occurrences as `occurrences()` does, in no order,
-- each with the key of its episode.
WITH named AS (SELECT point, source_points.* FROM {{tracer}}.timeline JOIN source_points USING (point_id)),
middles AS (
    SELECT row, list_sort(list(time)) AS times
    FROM (SELECT rowid AS row, unnest(points[2:-2]) AS point FROM {{tracer}}.traced WHERE len(points) > 2)
    JOIN named USING (point)
    GROUP BY row
)
SELECT
    episode AS episode_id, head.sequence, head.time AS start_time, tail.time AS end_time,
    head."timestamp" AS start_timestamp, tail."timestamp" AS end_timestamp,
    (utility::DECIMAL(32, 0) * {{unit}}::DECIMAL(7, 6))::DECIMAL(38, 6) AS utility,
    if(start = finish, [head.time], list_concat([head.time], times, [tail.time])) AS step_times
FROM {{tracer}}.traced
JOIN named head ON head.point = start
JOIN named tail ON tail.point = finish
LEFT JOIN middles ON traced.rowid = row;
