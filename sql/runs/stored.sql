-- What a run has stored beside its own row.

-- name: episodes
-- Reads _episodes. Yields a run's episodes in order, or the one with this {{episode_id}}. The steps go as JSON, which
-- reaches Python many times faster than a list.
SELECT
    episode_id, episode, to_json(steps) AS steps, length, support, lift, swapped_support, rearranged_support, ordered,
    evidence_needed
FROM {{umepi}}._episodes
WHERE run_id = {{run_id}} AND coalesce(episode_id = {{episode_id}}, true)
ORDER BY episode_id;

-- name: cases
-- Reads _cases. Yields those that a run compared.
SELECT case_id, sequence, group_name, since, until, until_position, NULL::UBIGINT AS own_class
FROM {{umepi}}._cases
WHERE run_id = {{run_id}};

-- name: instances
-- Reads a stored dataset. Yields its number of event instances.
SELECT count(*) FROM (SELECT DISTINCT point_id, event_id FROM ({% include 'store/seen:events' %}));
