-- What the report makes of traced occurrences, in the workspace.

-- name: summaries
-- Reads a batch of {{occurrences}}. Yields, for each of its episodes, the number of sequences that it occurs in, its
-- occurrences summed by the period in which they start, the most valuable ones in full, and their median duration.
-- Periods are numbered as in umepi_db/report/time_axis.py.
WITH found AS MATERIALIZED (
    {% if of_cases %}
    SELECT found.* EXCLUDE (step_times, sequence), cases.sequence, group_name
    FROM ({{occurrences}}) found
    JOIN stored_cases cases ON case_id = found.sequence
    {% else %}
    SELECT * EXCLUDE (step_times), NULL::VARCHAR AS group_name FROM ({{occurrences}})
    {% endif %}
),
by_period AS (
    SELECT
        episode_id,
        (CASE {{scale}}
            WHEN 'integer' THEN start_time
            WHEN 'month' THEN year(start_timestamp) * 12 + month(start_timestamp) - 1
            WHEN 'microsecond' THEN epoch_us(start_timestamp) - epoch_us(TIMESTAMP '0001-01-01')
        END::HUGEINT - {{origin}}) // {{width}} AS period,
        count(*) AS occurrences,
        sum(utility) AS utility
    FROM found
    GROUP BY ALL
),
timelines AS (
    SELECT episode_id, list((period, occurrences, utility) ORDER BY period) AS periods FROM by_period GROUP BY ALL
),
most_valuable AS (
    SELECT
        episode_id,
        min_by(
            (sequence, group_name, start_time, end_time, start_timestamp, end_timestamp, utility),
            (-utility, start_time, sequence, start),
            {{listed}}
        ) AS best
    FROM found
    GROUP BY episode_id
)
SELECT episode_id, sequences, duration, periods, best
FROM (
    SELECT episode_id, count(DISTINCT sequence) AS sequences, median(end_time::HUGEINT - start_time) AS duration
    FROM found
    GROUP BY ALL
)
JOIN timelines USING (episode_id)
JOIN most_valuable USING (episode_id);
