-- A table with a row for each sequence or case, and a column of counts for each episode.

-- name: of_sequences
-- Reads timeline and source_points. Yields each sequence as a row, with its time points.
SELECT timeline.sequence AS row_id, source_points.sequence, min(point) AS first_point, max(point) AS last_point
FROM {{tracer}}.timeline JOIN source_points USING (point_id)
GROUP BY ALL;

-- name: of_cases
-- Reads stored_cases, timeline and source_points. Yields each case as a row, with its time points.
SELECT case_id AS row_id, given.*, min(point) AS first_point, max(point) AS last_point
FROM (SELECT point, source_points.sequence, time FROM {{tracer}}.timeline JOIN source_points USING (point_id)) timed
JOIN stored_cases given
    ON timed.sequence = given.sequence AND time >= coalesce(since, time) AND coalesce(time < until, true)
GROUP BY ALL;

-- name: stretches
-- Reads feature_rows. Yields them as the stretches of a tracer, in which each row is a sequence.
SELECT first_point, last_point, row_id AS sequence FROM feature_rows;

-- name: no_counts
-- Yields the columns of feature_counts.
SELECT 0 AS row_id, '' AS feature, 0::BIGINT AS times LIMIT 0;

-- name: counts
-- Reads traced and timeline. Yields how often each episode occurs in each row.
SELECT sequence, 'episode_' || episode, count(*)
FROM {{tracer}}.traced JOIN {{tracer}}.timeline ON point = start
GROUP BY sequence, episode;

-- name: table
-- Reads feature_rows and feature_counts. Yields the rows, with a column for each of the {{features}}.
SELECT
    feature_rows.* EXCLUDE (row_id, first_point, last_point)
    {% if features %}, coalesce(COLUMNS('^episode_[0-9]+$'), 0) {% endif %}
FROM feature_rows
{% if features %}
LEFT JOIN (PIVOT feature_counts ON feature IN ({{features}}) USING first(times) GROUP BY row_id) USING (row_id)
{% endif %}
ORDER BY row_id;
