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

-- name: steps
-- Reads _episodes. Yields the steps of one run's episodes, as JSON, which reaches Python many times faster.
SELECT episode_id, to_json(steps) FROM {{umepi}}._episodes WHERE run_id = {{run_id}};

-- name: no_occurrences
-- Reads nothing. Yields the columns of the exported occurrences, with the types of the store's own.
SELECT run_id, episode_id, found.* FROM {{umepi}}._episodes, ({{minimal_occurrences}}) AS found LIMIT 0;

-- name: traced_occurrences
-- Reads a batch of {{occurrences}}. Yields them with their run.
SELECT {{run_id}}, * FROM ({{occurrences}});

-- name: occurrences
-- Reads unsorted_occurrences. Yields them in order.
SELECT * FROM unsorted_occurrences ORDER BY episode_id, sequence, start_time;
