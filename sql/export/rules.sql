-- Reads rules. Yields one run's rules.
SELECT * FROM {{umepi}}.rules WHERE run_id = {{run_id}} ORDER BY episode_id, split;
