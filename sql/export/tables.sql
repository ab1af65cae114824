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

-- name: occurrences
-- Reads _episodes and the data of their run. Yields the minimal occurrences of a range of one run's episodes.
-- Materialized, or DuckDB finds the occurrences of every stored episode and filters afterwards.
WITH exported AS MATERIALIZED (
    SELECT run_id, episode_id FROM {{umepi}}._episodes
    WHERE run_id = {{run_id}} AND episode_id BETWEEN {{first}} AND {{last}}
)
SELECT exported.run_id, exported.episode_id, found.*
FROM exported, LATERAL ({{minimal_occurrences}}) AS found
ORDER BY exported.episode_id, found.sequence, found.start_time;

-- name: staged_batch
-- Reads the batch of rows that was last fetched. Yields them.
SELECT * FROM batch;
