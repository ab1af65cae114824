-- One episode that the user named.

-- name: steps
-- Reads _episodes. Yields the steps of one stored episode.
SELECT steps FROM {{umepi}}._episodes WHERE run_id = {{run_id}} AND episode_id = {{episode_id}};

-- name: occurrences
-- Reads occurrences. Yields them in order.
SELECT * EXCLUDE (episode_id, start) FROM occurrences ORDER BY sequence, start_time, start;

-- name: contributions
-- Reads contributions and occurrences. Yields each event of each occurrence, with what it adds.
SELECT
    occurrence, sequence, start_time, end_time, start_timestamp, end_timestamp, numbered.utility AS occurrence_utility,
    step, time, "timestamp", event, contributions.utility
FROM contributions
JOIN (SELECT row_number() OVER (ORDER BY sequence, start_time, start) AS occurrence, * FROM occurrences) numbered
    USING (sequence, start_time, start)
ORDER BY occurrence, step, event;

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

-- name: gaps
-- Reads a {{result}} of contributions. Yields, for each step but the first, the time since the step before: that of the
-- quickest tenth, the median, and that of the slowest tenth.
SELECT quantile_disc(gap, 0.1)::DOUBLE, median(gap)::DOUBLE, quantile_disc(gap, 0.9)::DOUBLE
FROM (
    SELECT step, time - lag(time) OVER (PARTITION BY occurrence ORDER BY step) AS gap
    FROM (SELECT DISTINCT occurrence, step, time FROM {{result}})
)
WHERE step > 1
GROUP BY step
ORDER BY step;
