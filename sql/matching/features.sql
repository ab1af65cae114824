-- A table with a row for each sequence or case, and a column of counts for each episode.

-- name: of_sequences
-- Reads sequences. Yields each as a row.
SELECT number AS row_id, name AS sequence FROM {{layout}}.sequences;

-- name: of_cases
-- Reads stored_cases, and the sequences of their tracer. Yields each case as a row. One with no event has no row_id.
SELECT number AS row_id, stored_cases.* EXCLUDE (until_position, own_class)
FROM stored_cases LEFT JOIN {{layout}}.sequences ON case_id = name;

-- name: no_counts
-- Yields the columns of feature_counts.
SELECT 0 AS row_id, '' AS feature, 0::BIGINT AS times LIMIT 0;

-- name: counts
-- Reads a shard's traced. Yields how often each episode occurs in each row.
SELECT sequence, episode, count(*) AS times FROM {{shard}}.traced WHERE is_own GROUP BY sequence, episode;

-- name: named_counts
-- Reads the shards' {{counts}}. Yields them with the names of their columns.
SELECT sequence, 'episode_' || episode, times FROM {{counts}};

-- name: table
-- Reads feature_rows and feature_counts. Yields the rows, with a column for each of the {{features}}.
SELECT
    feature_rows.* EXCLUDE (row_id)
    {% if features %}, coalesce(COLUMNS('^episode_[0-9]+$'), 0) {% endif %}
FROM feature_rows
{% if features %}
LEFT JOIN (PIVOT feature_counts ON feature IN ({{features}}) USING sum(times)::BIGINT GROUP BY row_id) USING (row_id)
{% endif %}
ORDER BY {% if has_cases %} case_id {% else %} row_id {% endif %};
