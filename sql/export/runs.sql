-- Reads runs. Yields one run's row.
SELECT * FROM {{umepi}}.runs WHERE run_id = {{run_id}};
