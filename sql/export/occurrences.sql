-- Reads _episodes and the data of their run. Yields the minimal occurrences of a range of one run's episodes.
-- Materialized, or DuckDB finds the occurrences of every stored episode and filters afterwards.
WITH exported AS MATERIALIZED (
    SELECT run_id, episode_id FROM {{umepi}}._episodes
    WHERE run_id = {{run_id}} AND episode_id BETWEEN {{first}} AND {{last}}
)
SELECT exported.run_id, exported.episode_id, found.*
FROM exported, LATERAL ({{minimal_occurrences}}) AS found
ORDER BY exported.episode_id, found.sequence, found.start_time;
