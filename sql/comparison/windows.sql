-- The cases of --window: the time before each outcome, and quiet stretches of the same length.

-- name: sequences
-- Reads source_points. Yields each sequence with a number, its first and last time, and how many stretches fit into it.
SELECT
    sequence, row_number() OVER (ORDER BY sequence) AS number, min(time) AS first_time, max(time) AS last_time,
    (last_time::HUGEINT - first_time + 1) // {{window}} AS stretches
FROM source_points
GROUP BY sequence;

-- name: outcomes
-- Reads the snapshot. Yields each time point with the {{outcome}}, and the time of the one before it.
SELECT sequence, time, place, lag(time) OVER (PARTITION BY sequence ORDER BY time, place) AS time_before
FROM ({% include 'tracing/signs:outcomes' %});

-- name: sizes
-- Reads spans and outcomes. Yields the number of stretches, and the share of all times that an outcome follows within
-- the {{window}}.
SELECT
    sum(stretches),
    (
        SELECT sum(time - greatest(time::HUGEINT - {{window}}, time_before, first_time))
        FROM outcomes JOIN spans USING (sequence)
    ) / nullif(sum(last_time - first_time), 0)
FROM spans;

-- name: cases
-- Reads spans, outcomes and source_points. Yields the cases, of which no two overlap. Each is compared only within its
-- own sequence, and counts even if it has no event.
WITH windows AS MATERIALIZED (
    SELECT
        sequence, {{yes}} AS group_name,
        least(greatest(time::HUGEINT - {{window}}, time_before + 1, -{{latest}}), time)::BIGINT AS since, time AS until,
        {% if has_ties %} if(time_before = time, NULL, place) {% else %} NULL::INTEGER {% endif %} AS until_position
    FROM outcomes
    UNION ALL
    SELECT sequence, {{no}}, first_time + stretch * {{window}}, first_time + (stretch + 1) * {{window}}, NULL
    FROM (SELECT sequence, first_time, unnest(range(stretches::BIGINT)) AS stretch FROM spans)
    ANTI JOIN (
        -- An outcome rules out its own stretch, and the one before.
        SELECT sequence, (time - first_time) // {{window}} - unnest([0, 1]) AS stretch FROM outcomes JOIN spans USING (sequence)
    ) USING (sequence, stretch)
),
numbered AS MATERIALIZED (
    SELECT (row_number() OVER (ORDER BY sequence, since, until, until_position))::INTEGER AS case_id, * FROM windows
)
SELECT
    numbered.*, number::UBIGINT AS own_class,
    case_id NOT IN (
        SELECT case_id FROM source_points
        {% with has_many_cases = true %} {% include 'tracing/layout:join_cases' %} {% endwith %}
    ) AS is_empty
FROM numbered JOIN spans USING (sequence);
