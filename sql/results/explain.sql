-- One episode that the user named.

-- name: steps
-- Reads _episodes. Yields the steps of one stored episode.
SELECT steps FROM {{umepi}}._episodes WHERE run_id = {{run_id}} AND episode_id = {{episode_id}};

-- name: occurrences
-- Reads an episode's traced {{occurrences}}. Yields them in order.
SELECT * EXCLUDE (episode_id) FROM ({{occurrences}}) ORDER BY sequence, start_time;

-- name: contributions
-- Reads an episode's traced {{occurrences}}, their {{instances}} and the snapshot. Yields each event of each
-- occurrence, with what it adds.
WITH named AS (SELECT point, source_points.* FROM {{tracer}}.timeline JOIN source_points USING (point_id)),
numbered AS (SELECT row_number() OVER (ORDER BY sequence, start_time) AS occurrence, * FROM ({{occurrences}}))
SELECT
    occurrence, numbered.sequence, start_time, end_time, start_timestamp, end_timestamp,
    numbered.utility AS occurrence_utility, step::BIGINT AS step, here.time, here."timestamp", name AS event,
    (instance.utility::DECIMAL(32, 0) * {{unit}}::DECIMAL(7, 6))::DECIMAL(38, 6) AS utility
FROM ({{instances}}) instance
JOIN named head ON head.point = start
JOIN named here ON here.point = instance.point
JOIN numbered ON numbered.sequence = head.sequence AND start_time = head.time
JOIN {{tracer}}.event_numbers ON number = instance.event
ORDER BY occurrence, step, name;

-- name: utility
-- Reads a {{result}} of contributions. Yields what they add up to.
SELECT coalesce(sum(utility), 0) FROM {{result}};

-- name: event_totals
-- Reads a {{result}} of contributions. Yields what each event of each step adds over all occurrences.
SELECT step, event, sum(utility) FROM {{result}} GROUP BY step, event ORDER BY step, event;

-- name: first_contributions
-- Reads a {{result}} of contributions. Yields those of the first {{limit}} occurrences, with real times as text.
SELECT
    occurrence, sequence, occurrence_utility, step,
    coalesce(replace("timestamp"::VARCHAR, ' 00:00:00', ''), time::VARCHAR), event, utility
FROM {{result}}
WHERE occurrence <= {{limit}}
ORDER BY occurrence, step, event;

-- name: median_gaps
-- Reads a {{result}} of contributions. Yields, for each step but the first, the median time since the step before.
SELECT median(gap)::DOUBLE
FROM (
    SELECT step, time - lag(time) OVER (PARTITION BY occurrence ORDER BY step) AS gap
    FROM (SELECT DISTINCT occurrence, step, time FROM {{result}})
)
WHERE step > 1
GROUP BY step
ORDER BY step;
