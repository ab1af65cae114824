-- One episode that the user named.

-- name: steps
-- Reads _episodes. Yields the steps of one stored episode.
SELECT steps FROM {{umepi}}._episodes WHERE run_id = {{run_id}} AND episode_id = {{episode_id}};

-- name: contributions
-- Reads found_events and found_occurrences. Yields each event of each occurrence, with what it adds.
SELECT
    occurrence, sequence, start_time, end_time, start_timestamp, end_timestamp, numbered.utility AS occurrence_utility,
    step, time, "timestamp", event, found_events.utility
FROM found_events
JOIN (SELECT row_number() OVER (ORDER BY sequence, start_time, start) AS occurrence, * FROM found_occurrences) numbered
    USING (sequence, start_time, start)
ORDER BY occurrence, step, event;

-- name: by_column
-- Reads found_events, the lines of a snapshot and kept_values. Yields each event with each value of the kept column, and
-- the lines behind them. A line counts once, however many occurrences use it.
SELECT
    event, value AS {{column}}, count(*) AS {{lines}},
    (sum(units)::DECIMAL(32, 0) * {{unit}}::DECIMAL(7, 6))::DECIMAL(38, 6) AS utility
FROM slice_lines
JOIN source_points USING (point_id)
JOIN source_event_types USING (event_id)
SEMI JOIN found_events USING (sequence, time, event {% if has_ties %}, "position" {% endif %})
LEFT JOIN kept_values USING (line_id)
GROUP BY event, value
ORDER BY list_position({{events}}::VARCHAR[], event), 4 DESC, 2;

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
