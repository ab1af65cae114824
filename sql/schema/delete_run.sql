-- Deletes a run and its episodes.
DELETE FROM {{umepi}}._episodes WHERE run_id = {{run_id}};
DELETE FROM {{umepi}}._runs WHERE run_id = {{run_id}};
