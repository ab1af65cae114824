-- Reads runs. Yields them all.
SELECT * FROM {{umepi}}.runs ORDER BY run_id;
