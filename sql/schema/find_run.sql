-- Reads _runs. Yields the run with this id, or with no id the latest complete one, on one dataset or on any.
SELECT * REPLACE ("contains"[2:] AS "contains", "exclude"[2:] AS "exclude")
FROM {{umepi}}._runs
WHERE coalesce(run_id = {{run_id}}, status = 'complete') AND coalesce(dataset_id = {{dataset_id}}, true)
ORDER BY run_id DESC
LIMIT 1;
