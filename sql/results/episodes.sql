-- Reads all_episodes. Yields one run's episodes, best first.
SELECT * FROM {{umepi}}.all_episodes WHERE run_id = {{run_id}} AND episode_id <= {{last}} ORDER BY episode_id;
