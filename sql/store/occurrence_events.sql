-- The body of the macro occurrence_events(run_id). Reads a run's episodes and the data that it saw. Yields each event
-- of each minimal occurrence, in SQL that DuckDB 1.0 can run.
WITH steps AS (
    SELECT
        episode_id, occurrence, start_time, dataset_id, last_load, unnest(range(1, len(names) + 1))::INTEGER AS step,
        unnest(points) AS point_id, unnest(names) AS names
    FROM (
        SELECT *, row_number() OVER (PARTITION BY episode_id ORDER BY sequence, start) AS occurrence
        FROM (
            SELECT episode_rank AS episode_id, steps AS names, dataset_id, load_id AS last_load
            FROM {{episodes}} e (of_run, episode_rank)
            JOIN {{runs}} r (run) ON run = of_run
            WHERE of_run = run_id
        ) asked,
        LATERAL ({% with with_points = true %} {% include 'store/minimal_occurrences' %} {% endwith %}) found
    )
)
SELECT episode_id, occurrence, sequence, start_time, step, time, "timestamp", event, sum(utility) AS utility
FROM (SELECT *, unnest(names) AS event FROM steps)
JOIN {{event_types}} t USING (dataset_id, event)
JOIN {{utilities}} u USING (dataset_id, point_id, event_id)
JOIN {{points}} p USING (dataset_id, point_id)
WHERE {% include 'store/seen:is_seen' %}
GROUP BY episode_id, occurrence, sequence, start_time, step, time, "timestamp", event
ORDER BY episode_id, occurrence, step, event
