-- Stores, finds and removes runs.

-- name: insert
-- Adds one row to _runs.
INSERT INTO {{umepi}}._runs ({{columns}}) VALUES ({{placeholders}});

-- name: insert_rows
-- Reads a {{staged}} table. Adds its rows to a {{table}} of the store, column by column of the same name.
INSERT INTO {{umepi}}.{{table}} BY NAME SELECT {{run_id}} AS run_id, * FROM {{staged}};

-- name: find
-- Reads _runs. Yields the run with this id, or with no id the latest complete one, on one dataset and its slices
-- or on any.
SELECT * REPLACE ("contains"[2:] AS "contains", "exclude"[2:] AS "exclude", "without"[2:] AS "without")
FROM {{umepi}}._runs
WHERE coalesce(run_id = {{run_id}}, status = 'complete')
    {% if dataset_id %}
    AND dataset_id IN (SELECT dataset_id FROM {{umepi}}._datasets WHERE {{dataset_id}} IN (dataset_id, parent_id))
    {% endif %}
ORDER BY run_id DESC
LIMIT 1;

-- name: of_dataset
-- Reads _runs. Yields the runs on a dataset of this name, including those from before it was replaced.
SELECT run_id FROM {{umepi}}._runs WHERE dataset = $dataset ORDER BY run_id;

-- name: delete
-- Deletes a run with its episodes and cases.
DELETE FROM {{umepi}}._cases WHERE run_id = {{run_id}};
DELETE FROM {{umepi}}._episodes WHERE run_id = {{run_id}};
DELETE FROM {{umepi}}._runs WHERE run_id = {{run_id}};
