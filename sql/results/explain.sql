-- One episode that the user named.

-- name: episode
-- Yields what store/minimal_occurrences.sql needs to know of an episode that the user named.
(
    SELECT
        {{steps}}::VARCHAR[][] AS steps, {{dataset_id}} AS dataset_id, {{load_id}} AS load_id, {{mtd}} AS mtd,
        {{occurrence_utility}} AS occurrence_utility
)

-- name: contributions
-- Reads an episode's {{minimal_occurrences}} and its data. Yields each event of each of them, with what it adds.
WITH matched AS (
    SELECT * EXCLUDE (step_times), unnest(step_times) AS time, generate_subscripts(step_times, 1) AS step
    FROM (SELECT row_number() OVER (ORDER BY sequence, start_time) AS occurrence, * FROM ({{minimal_occurrences}}))
),
wanted AS (
    SELECT step, unnest(events) AS event
    FROM (SELECT unnest(steps) AS events, generate_subscripts(steps, 1) AS step FROM {{episode}})
)
SELECT
    occurrence, sequence, start_time, end_time, start_timestamp, end_timestamp, matched.utility AS occurrence_utility,
    step, time, p."timestamp", event, sum(u.utility) AS utility
FROM matched
JOIN wanted USING (step)
JOIN {{umepi}}._points p USING (sequence, time)
JOIN {{umepi}}._event_types t USING (dataset_id, event)
JOIN {{umepi}}._utilities u USING (dataset_id, point_id, event_id)
WHERE dataset_id = {{dataset_id}} AND load_id <= {{load_id}}
GROUP BY ALL
ORDER BY occurrence, step, event;

-- name: totals
-- Reads a {{result}} of contributions. Yields the episode's utility and support, and the sequences that it occurs in.
SELECT coalesce(sum(utility), 0), count(DISTINCT occurrence), count(DISTINCT sequence) FROM {{result}};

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
