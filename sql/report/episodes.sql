-- Reads _episodes. Yields a run's best episodes, for as long as they and their events stay within the limits.
-- Lists go as JSON, which reaches Python many times faster.
SELECT to_json(steps), utility, support, to_json(prefix_supports[2:])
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
