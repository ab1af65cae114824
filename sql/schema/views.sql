-- Reads the private tables. Yields the public views, in SQL that DuckDB 1.0 can run too.
-- Stored SQL cannot name its catalog, which changes with the file's name, so tables are reached through `here`.
CREATE VIEW {{umepi}}.datasets AS
SELECT d.dataset, l.sequences, l.time_points, l.event_types, l.total_utility, d.time_unit, d.timezone, l.loaded_at
FROM {{here}}_datasets d
JOIN {{here}}_loads l USING (dataset_id)
WHERE d.is_current
QUALIFY l.load_id = max(l.load_id) OVER (PARTITION BY d.dataset_id)
ORDER BY d.dataset;

CREATE VIEW {{umepi}}._utilities AS
SELECT
    e.dataset_id, e.load_id, e.point_id, e.event_id, e.quantity,
    e.units::DECIMAL(31, 0) * [1, 0.1, 0.01, 0.001, 0.0001, 0.00001, 0.000001][l.decimals + 1]::DECIMAL(7, 6) AS utility
FROM {{here}}_events e
JOIN {{here}}_loads l USING (load_id);

CREATE VIEW {{umepi}}.events AS
SELECT d.dataset, p.sequence, p.time, p."timestamp", t.event, sum(u.quantity) AS quantity, sum(u.utility) AS utility
FROM {{here}}_datasets d
JOIN {{here}}_utilities u USING (dataset_id)
JOIN {{here}}_points p USING (dataset_id, point_id)
JOIN {{here}}_event_types t USING (dataset_id, event_id)
WHERE d.is_current
GROUP BY d.dataset, p.sequence, p.time, p."timestamp", t.event;

CREATE VIEW {{umepi}}.rejects AS
SELECT d.dataset, r.source, r."row", r.reason, r.record
FROM {{here}}_rejects r
JOIN {{here}}_datasets d USING (dataset_id)
WHERE d.is_current;

CREATE VIEW {{umepi}}.runs AS
SELECT * EXCLUDE (dataset_id, load_id) REPLACE ("contains"[2:] AS "contains", "exclude"[2:] AS "exclude")
FROM {{here}}_runs;

CREATE VIEW {{umepi}}.all_episodes AS
SELECT
    e.run_id, e.episode_id, e.episode, e.steps, e.length, e.utility,
    coalesce(e.utility::DOUBLE / nullif(r.total_utility, 0)::DOUBLE, 0) AS utility_share, e.support
FROM {{here}}_episodes e
JOIN {{here}}_runs r USING (run_id);

CREATE VIEW {{umepi}}.episodes AS
SELECT * FROM {{here}}all_episodes
WHERE run_id = (SELECT max(run_id) FROM {{here}}_runs WHERE status = 'complete');

CREATE VIEW {{umepi}}.episode_events AS
SELECT run_id, episode_id, step, unnest(events) AS event
FROM (
    SELECT run_id, episode_id, unnest(range(1, len(steps) + 1))::INTEGER AS step, unnest(steps) AS events
    FROM {{here}}_episodes
);

CREATE VIEW {{umepi}}.rules AS
SELECT
    run_id, episode_id, split,
    array_to_string(step_texts[:split], ' -> ') AS antecedent,
    array_to_string(step_texts[split + 1:], ' -> ') AS consequent,
    support / antecedent_support AS confidence,
    support, antecedent_support, utility, episode,
    steps[:split] AS antecedent_steps,
    steps[split + 1:] AS consequent_steps
FROM (
    SELECT
        *,
        unnest(range(1, len(steps)))::INTEGER AS split,
        unnest(prefix_supports[2:]) AS antecedent_support,
        -- each step's text: up to the next arrow outside quotes
        regexp_extract_all(episode, '((?:"[^"]*"|[^"])+?)(?: -> |$)', 1) AS step_texts
    FROM {{here}}_episodes
);
