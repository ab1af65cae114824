-- The run whose episodes are put to work.

-- name: episodes
-- Reads _episodes. Yields a run's episodes in order, with the figures that it stored.
SELECT
    episode_id, episode, steps, length, support, lift, swapped_support, ordered,
    len(steps) > 1 AND swapped_support IS NULL AS is_untested
FROM {{umepi}}._episodes
WHERE run_id = {{run_id}}
ORDER BY episode_id;

-- name: events
-- Reads _events. Yields how many event instances a dataset had as of a load.
SELECT count(*)
FROM (
    SELECT DISTINCT point_id, event_id FROM {{umepi}}._events
    WHERE dataset_id = {{dataset_id}} AND load_id <= {{load_id}}
);

-- name: cases
-- Reads _cases. Yields those that a run compared.
SELECT case_id, sequence, group_name, since, until FROM {{umepi}}._cases WHERE run_id = {{run_id}};
