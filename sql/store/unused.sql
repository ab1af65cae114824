-- Deletes the data that no current dataset and no run needs.

-- name: datasets
-- Reads _datasets and _runs. Yields the hidden datasets that no run was made on, each with the owner of its lines.
SELECT dataset_id, coalesce(parent_id, dataset_id)
FROM {{umepi}}._datasets ANTI JOIN {{umepi}}._runs USING (dataset_id)
WHERE NOT is_current;

-- name: delete_rows
-- Deletes a dataset's rows from one private table.
DELETE FROM {{umepi}}.{{table}} WHERE dataset_id = {{dataset_id}};

-- name: clear_loads
-- Marks the loads that have no run and that saw a row which has since been taken away. Yields their datasets.
UPDATE {{umepi}}._loads SET is_cleared = true
WHERE is_cleared IS NULL AND load_id NOT IN (SELECT load_id FROM {{umepi}}._runs) AND EXISTS (
    FROM (SELECT DISTINCT dataset_id, load_id, removed_by FROM {{umepi}}._events WHERE removed_by IS NOT NULL) gone
    WHERE gone.dataset_id = _loads.dataset_id AND gone.load_id <= _loads.load_id AND _loads.load_id < removed_by
)
RETURNING dataset_id;

-- name: delete_removed
-- Deletes the rows of a dataset that were taken away and that no run sees, and then the points and names without a row.
DELETE FROM {{umepi}}._events
WHERE dataset_id = {{dataset_id}} AND removed_by IS NOT NULL AND NOT EXISTS (
    FROM {{umepi}}._runs run
    WHERE run.dataset_id = {{dataset_id}} AND _events.load_id <= run.load_id AND run.load_id < removed_by
);

DELETE FROM {{umepi}}._points
WHERE dataset_id = {{dataset_id}}
    AND point_id NOT IN (SELECT point_id FROM {{umepi}}._events WHERE dataset_id = {{dataset_id}});

DELETE FROM {{umepi}}._event_types
WHERE dataset_id = {{dataset_id}}
    AND event_id NOT IN (SELECT event_id FROM {{umepi}}._events WHERE dataset_id = {{dataset_id}});

-- name: delete_lines
-- Deletes the kept values of a dataset that neither it nor any of its slices refers to.
DELETE FROM {{umepi}}._lines
WHERE dataset_id = {{dataset_id}} AND line_id NOT IN (
    SELECT line_id
    FROM (SELECT dataset_id, line_id FROM {{umepi}}._events UNION ALL SELECT dataset_id, line_id FROM {{umepi}}._returns)
    SEMI JOIN (FROM {{umepi}}._datasets WHERE {{dataset_id}} IN (dataset_id, parent_id)) USING (dataset_id)
    WHERE line_id IS NOT NULL
);
