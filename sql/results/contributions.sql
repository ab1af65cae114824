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
