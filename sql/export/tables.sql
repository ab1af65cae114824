-- The tables of one run, as they are exported.

-- name: runs
-- Reads runs. Yields one run's row.
SELECT * FROM {{umepi}}.runs WHERE run_id = {{run_id}};

-- name: episodes
-- Reads all_episodes. Yields one run's episodes, best first.
SELECT * FROM {{umepi}}.all_episodes WHERE run_id = {{run_id}} ORDER BY episode_id;

-- name: episode_events
-- Reads episode_events. Yields the events of one run's episodes.
SELECT * FROM {{umepi}}.episode_events WHERE run_id = {{run_id}} ORDER BY episode_id, step, event;

-- name: rules
-- Reads rules. Yields one run's rules.
SELECT * FROM {{umepi}}.rules WHERE run_id = {{run_id}} ORDER BY episode_id, split;

-- name: cases
-- Reads cases. Yields those that one run compared.
SELECT * FROM {{umepi}}.cases WHERE run_id = {{run_id}} ORDER BY case_id;

-- name: result
-- Reads a {{result}}. Yields its rows.
FROM {{result}};

-- name: occurrences
-- Reads found_occurrences. Yields them in order, with their run.
SELECT {{run_id}} AS run_id, * EXCLUDE (start) FROM found_occurrences ORDER BY episode_id, sequence, start_time, start;

-- name: occurrence_events
-- Reads found_events. Yields them as the stored macro does, with their run.
SELECT
    {{run_id}} AS run_id, episode_id,
    dense_rank() OVER (PARTITION BY episode_id ORDER BY sequence, start_time, start) AS occurrence, sequence, start_time,
    step::INTEGER AS step, time, "timestamp", event, utility
FROM found_events
ORDER BY episode_id, occurrence, step, event;
