-- Reads episode_events. Yields the events of one run's episodes.
SELECT * FROM {{umepi}}.episode_events WHERE run_id = {{run_id}} ORDER BY episode_id, step, event;
