-- What the report reads from the store.

-- name: episodes
-- Reads _episodes. Yields a run's best episodes, for as long as they and their events stay within the limits.
-- Lists go as JSON, which reaches Python many times faster.
SELECT to_json(steps), utility, support, to_json(prefix_supports[2:]), sequences
FROM {{umepi}}._episodes
WHERE run_id = {{run_id}} AND episode_id <= (
    SELECT max(episode_id)
    FROM (
        SELECT episode_id, sum(length) OVER (ORDER BY episode_id) AS events_so_far
        FROM {{umepi}}._episodes
        WHERE run_id = {{run_id}} AND episode_id <= {{most_episodes}}
    )
    WHERE events_so_far <= {{most_events}} OR episode_id = 1
)
ORDER BY episode_id;

-- name: rows
-- Reads all_episodes. Yields a run's first {{listed}} episodes, with every column.
SELECT * FROM {{umepi}}.all_episodes WHERE run_id = {{run_id}} AND episode_id <= {{listed}} ORDER BY episode_id;

-- name: events
-- Reads _episodes and the data of their run. Yields each event of the first {{listed}} episodes, with its utility in
-- that data, most valuable first.
SELECT event, coalesce(utility, 0) AS utility
FROM (
    SELECT DISTINCT unnest(flatten(steps)) AS event
    FROM {{umepi}}._episodes
    WHERE run_id = {{run_id}} AND episode_id <= {{listed}}
)
LEFT JOIN (
    SELECT event, sum(utility) AS utility
    FROM ({% include 'store/seen:event_types' %})
    JOIN ({% include 'store/seen:utilities' %}) USING (event_id)
    GROUP BY event
) USING (event)
ORDER BY 2 DESC, event;

-- name: span
-- Reads a stored dataset. Yields its first and last time and timestamp.
SELECT min(time), max(time), min("timestamp"), max("timestamp") FROM ({% include 'store/seen:points' %});

-- name: set_aside
-- Reads _rejects. Yields the rows that the loads of a dataset have set aside up to this one, by their reason.
SELECT reason, count(*) AS "rows"
FROM {{umepi}}._rejects
WHERE dataset_id = {{dataset_id}} AND load_id <= {{load_id}}
GROUP BY reason
ORDER BY "rows" DESC, reason;

-- name: has_run
-- Reads _runs. Yields whether a run is still stored.
SELECT EXISTS (FROM {{umepi}}._runs WHERE run_id = {{run_id}});
