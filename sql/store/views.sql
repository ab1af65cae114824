-- The query of each view, in SQL that DuckDB 1.0 can run too.
-- Stored SQL cannot name its catalog, which changes with the file's name, so each private table is a slot.
-- No view reads another: EXPORT DATABASE writes them in an order of its own, and IMPORT would not find the other.

-- name: datasets
-- Reads _datasets and _loads. Yields each current dataset as of its last load.
SELECT d.dataset, l.sequences, l.time_points, l.event_types, l.total_utility, d.time_unit, d.timezone, l.loaded_at
FROM {{_datasets}} d
JOIN {{_loads}} l USING (dataset_id)
WHERE d.is_current
QUALIFY l.load_id = max(l.load_id) OVER (PARTITION BY d.dataset_id)
ORDER BY d.dataset;

-- name: _utilities
-- Reads _events and _loads. Yields each row of _events with its utility in the data's own units.
SELECT
    e.dataset_id, e.load_id, e.point_id, e.event_id, e.line_id, e.removed_by, e.units, l.decimals,
    e.quantity + coalesce(e.whole_quantity, 0) AS quantity,
    e.units::DECIMAL(31, 0) * [1, 0.1, 0.01, 0.001, 0.0001, 0.00001, 0.000001][l.decimals + 1]::DECIMAL(7, 6) AS utility
FROM {{_events}} e
JOIN {{_loads}} l USING (load_id);

-- name: events
-- Reads the stored data. Yields each event at each time point of the current datasets.
SELECT
    d.dataset, p.sequence, p.time, p."timestamp", t.event, sum(u.quantity) AS quantity, sum(u.utility) AS utility,
    o."position"
FROM {{_datasets}} d
JOIN ({% include 'store/views:_utilities' %}) u USING (dataset_id)
JOIN {{_points}} p USING (dataset_id, point_id)
JOIN {{_event_types}} t USING (dataset_id, event_id)
LEFT JOIN (
    SELECT dataset_id, point_id, {% include 'store/seen:position' %}
    FROM (SELECT * FROM {{_points}} WHERE order_key IS NOT NULL)
    SEMI JOIN (SELECT * FROM {{_events}} WHERE removed_by IS NULL) USING (dataset_id, point_id)
) o USING (dataset_id, point_id)
WHERE d.is_current AND u.removed_by IS NULL
GROUP BY d.dataset, p.sequence, p.time, p."timestamp", t.event, o."position";

-- name: lines
-- Reads the stored data. Yields each line of the current datasets. The view is written again whenever their
-- {{kept_columns}} change.
SELECT d.dataset, p.sequence, p.time, p."timestamp", t.event, u.quantity, u.utility, {{kept_columns}}
FROM {{_datasets}} d
JOIN ({% include 'store/views:_utilities' %}) u USING (dataset_id)
JOIN {{_points}} p USING (dataset_id, point_id)
JOIN {{_event_types}} t USING (dataset_id, event_id)
LEFT JOIN {{_lines}} k USING (dataset_id, line_id)
WHERE d.is_current AND u.removed_by IS NULL;

-- name: _best_labels
-- Reads _labels. Yields the commonest label of each event that has one; of equally common ones, the first.
SELECT dataset_id, event, label
FROM {{_labels}}
GROUP BY dataset_id, event, label
QUALIFY row_number() OVER (PARTITION BY dataset_id, event ORDER BY sum("rows") DESC, label) = 1;

-- name: labels
-- Reads _labels and _datasets. Yields those of the current datasets.
SELECT d.dataset, l.event, l.label
FROM ({% include 'store/views:_best_labels' %}) l
JOIN {{_datasets}} d USING (dataset_id)
WHERE d.is_current;

-- name: rejects
-- Reads _rejects. Yields those of the current datasets.
SELECT d.dataset, r.source, r."row", r.reason, r.record
FROM {{_rejects}} r
JOIN {{_datasets}} d USING (dataset_id)
WHERE d.is_current;

-- name: runs
-- Reads _runs. Yields them without their private ids.
SELECT * EXCLUDE (dataset_id, load_id, parent_load_id)
    REPLACE ("contains"[2:] AS "contains", "exclude"[2:] AS "exclude", "without"[2:] AS "without")
FROM {{_runs}};

-- name: all_episodes
-- Reads _episodes and _runs. Yields the episodes of every run. A total that is not positive has no shares, but
-- nothing out of nothing is 0.
SELECT
    e.run_id, e.episode_id, e.episode, e.steps, e.length, e.utility,
    CASE
        WHEN r.total_utility > 0 THEN e.utility::DOUBLE / r.total_utility::DOUBLE
        WHEN r.total_utility = 0 AND e.utility = 0 THEN 0
    END AS utility_share,
    e.support, e.sequences, e.lift, e.excess_utility, e.swapped_support, e.ordered,
    e.group_name, e.in_group, e.group_size, e.in_others, e.others_size,
    e.utility_in_group, e.utility_in_others, e.odds_ratio, e.rate, e.then_rate, e.then_lift, e.then_ordered, e.verdict,
    e.rearranged_support, e.times_seen, e.times_followed, e.times_followed / nullif(e.times_seen, 0) AS follow_rate,
    e.usual_rate, e.warning_time
FROM {{_episodes}} e
JOIN {{_runs}} r USING (run_id);

-- name: episodes
-- Reads _episodes and _runs. Yields the episodes of the latest complete run.
SELECT * FROM ({% include 'store/views:all_episodes' %})
WHERE run_id = (SELECT max(run_id) FROM {{_runs}} WHERE status = 'complete');

-- name: cases
-- Reads _cases. Yields them.
SELECT run_id, case_id, sequence, group_name, since, until, until_position FROM {{_cases}};

-- name: episode_events
-- Reads _episodes, _runs and _labels. Yields each event of each step.
SELECT run_id, episode_id, step, event, label
FROM (
    SELECT run_id, episode_id, step, unnest(events) AS event
    FROM (
        SELECT run_id, episode_id, unnest(range(1, len(steps) + 1))::INTEGER AS step, unnest(steps) AS events
        FROM {{_episodes}}
    )
)
JOIN (SELECT run_id, dataset_id FROM {{_runs}}) USING (run_id)
LEFT JOIN ({% include 'store/views:_best_labels' %}) USING (dataset_id, event);

-- name: rules
-- Reads _episodes. Yields each split of each episode.
SELECT
    run_id, episode_id, split,
    array_to_string(step_texts[:split], ' -> ') AS antecedent,
    array_to_string(step_texts[split + 1:], ' -> ') AS consequent,
    support / nullif(antecedent_support, 0) AS confidence,
    support, antecedent_support, utility, episode,
    steps[:split] AS antecedent_steps,
    steps[split + 1:] AS consequent_steps,
    reached[split] AS attempts, reached[-1] AS completed, reached[-1] / nullif(reached[split], 0) AS completion_rate
FROM (
    SELECT
        * EXCLUDE (attempts), attempts::BIGINT[] AS reached,
        unnest(range(1, len(steps)))::INTEGER AS split,
        unnest(prefix_supports[2:]) AS antecedent_support,
        -- each step's text: up to the next arrow outside quotes
        regexp_extract_all(episode, '((?:"[^"]*"|[^"])+?)(?: -> |$)', 1) AS step_texts
    FROM {{_episodes}}
);
