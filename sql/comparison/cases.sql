-- The cases: one sequence between two times, in one group. `since` is included and `until` is not, and NULL is no limit.
-- Each of the four statements named of_... yields `asked_cases`. If a case cannot be used, its `left_out` says why.
-- Where points share a time, a case that ends at an outcome also holds those before it, up to its `until_position`.

-- name: of_groups
-- Reads given_groups and source_points. Yields a case for each row, and one that is left out for each sequence
-- without a row.
WITH sequences AS (SELECT DISTINCT sequence FROM source_points)
SELECT
    *,
    CASE
        WHEN sequence IS NULL OR sequence NOT IN (FROM sequences) THEN 'unknown_sequence'
        WHEN group_name IS NULL THEN 'empty_group'
    END AS left_out
FROM (SELECT DISTINCT sequence, group_name, since, until FROM given_groups)
UNION ALL
SELECT sequence, NULL, NULL, NULL, 'no_group' FROM sequences ANTI JOIN given_groups USING (sequence);

-- name: is_table
-- Reads DuckDB's catalog. Yields a row if the user has a table or a view of this name.
SELECT 1
FROM system.information_schema.tables
WHERE table_catalog = {{catalog}} AND table_schema <> 'umepi' AND lower(table_name) = lower({{name}});

-- name: groups_of_lines
-- Reads the lines of a snapshot and kept_values. Yields them as given_groups. Lines without a value are passed over.
SELECT DISTINCT sequence, text AS group_name, NULL::BIGINT AS since, NULL::BIGINT AS until
FROM slice_lines JOIN source_points USING (point_id) JOIN kept_values USING (line_id)
WHERE value IS NOT NULL;

-- name: first_mixed
-- Reads given_groups. Yields a sequence that is in several groups, two of those, and how many such sequences there are.
SELECT sequence, min(group_name), max(group_name), count(*) OVER ()
FROM given_groups
GROUP BY sequence
HAVING count(*) > 1
ORDER BY sequence
LIMIT 1;

-- name: of_split
-- Reads source_points. Yields each sequence before the {{split}} and from then on.
SELECT sequence, group_name, since::BIGINT AS since, until::BIGINT AS until, NULL::VARCHAR AS left_out
FROM (SELECT DISTINCT sequence FROM source_points)
CROSS JOIN (VALUES ('before', NULL, {{split}}), ('after', {{split}}, NULL)) periods (group_name, since, until);

-- name: milestones
-- Reads the snapshot. Yields each sequence's cut-off, the time of its first {{outcome}}, and its first time from the
-- cut-off on.
WITH cut AS (
    SELECT sequence, coalesce(min(time)::HUGEINT + {{first}}, {{before}}) AS cut_off FROM source_points GROUP BY sequence
),
outcomes AS (
    SELECT point_id FROM source_events JOIN (FROM source_event_types WHERE event = {{outcome}}) USING (event_id)
)
SELECT
    sequence, cut_off,
    min(time) FILTER (point_id IN (FROM outcomes)) AS outcome_time, min(time) FILTER (time >= cut_off) AS next_time,
    {% if has_ties %} (min([time, "position"]) FILTER (point_id IN (FROM outcomes)))[2]::INTEGER {% else %} NULL::INTEGER {% endif %}
        AS outcome_position
FROM source_points JOIN cut USING (sequence)
GROUP BY sequence, cut_off;

-- name: of_outcome
-- Reads milestones. Yields each sequence before its first outcome, or all of it.
SELECT
    sequence, if(outcome_time IS NULL, {{no}}, {{yes}}) AS group_name, NULL::BIGINT AS since, outcome_time AS until,
    outcome_position AS until_position, NULL::VARCHAR AS left_out
FROM milestones;

-- name: of_cut_off
-- Reads milestones and source_points. Yields each sequence before its cut-off, in the group of what comes after it.
SELECT
    sequence,
    if(decided <= coalesce(cut_off + {{horizon}}, decided), {{yes}}, {{no}}) AS group_name,
    NULL::BIGINT AS since, try_cast(cut_off AS BIGINT) AS until,
    CASE
        WHEN outcome_time < cut_off THEN 'early_outcome'
        WHEN cut_off + coalesce({{horizon}}, 0) > (SELECT max(time) FROM source_points) THEN 'data_ends'
    END AS left_out
FROM (SELECT *, if({{outcome}} IS NULL, next_time, outcome_time) AS decided FROM milestones);

-- name: first_invalid
-- Reads asked_cases. Yields one sequence that has a case which ends before it starts (`is_backwards`), or two cases
-- that overlap.
SELECT sequence, coalesce(since > until, false) AS is_backwards
FROM asked_cases
WHERE left_out IS NULL AND since IS DISTINCT FROM coalesce(until, {{latest}})
WINDOW earlier AS (
    PARTITION BY sequence ORDER BY since NULLS FIRST, until NULLS LAST ROWS BETWEEN UNBOUNDED PRECEDING AND 1 PRECEDING
)
QUALIFY is_backwards OR max(coalesce(until, {{latest}})) OVER earlier > coalesce(since, -{{latest}})
ORDER BY is_backwards DESC, sequence
LIMIT 1;

-- name: cases
-- Reads asked_cases and source_points. Yields the cases that have an event. One with no `own_class` is classed by how
-- busy it is.
SELECT
    (row_number() OVER (ORDER BY sequence, since NULLS FIRST))::INTEGER AS case_id, *,
    if({{ignores_activity}}, 0, NULL)::UBIGINT AS own_class, false AS is_empty
FROM (
    SELECT DISTINCT asked.sequence, group_name, since, until, until_position
    FROM source_points
    JOIN (
        FROM asked_cases WHERE left_out IS NULL UNION ALL BY NAME (SELECT 0 AS until_position LIMIT 0)
    ) asked ON source_points.sequence = asked.sequence AND {% include 'tracing/layout:is_in_case' %}
);

-- name: left_out
-- Reads asked_cases and cases. Yields how many were left out for each reason.
SELECT coalesce(left_out, 'no_event'), count(*) - if(left_out IS NULL, (SELECT count(*) FROM cases), 0) AS how_many
FROM asked_cases
GROUP BY left_out
HAVING how_many > 0
ORDER BY ALL;

-- name: examples
-- Reads given_groups and source_points. Yields a key of each, to show why they do not match.
SELECT (SELECT min(sequence) FROM given_groups), (SELECT min(sequence) FROM source_points);

-- name: group_names
-- Reads cases. Yields the groups by name.
SELECT DISTINCT group_name FROM cases ORDER BY ALL;

-- name: empty
-- Reads cases. Yields how many have no event, by class and group. No shard sees them.
SELECT own_class AS class, own_group, count(*) AS cases
FROM (SELECT *, (dense_rank() OVER (ORDER BY group_name) - 1)::TINYINT AS own_group FROM cases)
WHERE is_empty
GROUP BY ALL;

-- name: empty_by_group
-- Reads empty_cases. Yields them as the groups of a shard's activity.
SELECT own_group, sum(cases), 0, 0 FROM empty_cases GROUP BY own_group;

-- name: stored
-- Reads cases. Yields them under the columns of _cases.
SELECT case_id, sequence, group_name, since, until, until_position FROM cases ORDER BY case_id;
