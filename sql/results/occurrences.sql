-- The occurrences of a stored run's episodes.

-- name: none
-- Yields the columns of found_occurrences: an episode's id, those of the stored macro, and one to sort ties by.
SELECT
    0 AS episode_id, '' AS sequence, 0::BIGINT AS start_time, 0::BIGINT AS end_time, NULL::TIMESTAMP AS start_timestamp,
    NULL::TIMESTAMP AS end_timestamp, 0::DECIMAL(38, 6) AS utility, []::BIGINT[] AS step_times, 0 AS start
LIMIT 0;

-- name: no_events
-- Yields the columns of found_events.
SELECT
    0 AS episode_id, '' AS sequence, 0::BIGINT AS start_time, 0 AS start, 0::BIGINT AS step, 0::BIGINT AS time,
    NULL::TIMESTAMP AS "timestamp", 0 AS "position", '' AS event, 0::DECIMAL(38, 6) AS utility
LIMIT 0;

-- name: of_one_episode
-- Reads found_occurrences. Yields them in order.
SELECT * EXCLUDE (episode_id, start) FROM found_occurrences ORDER BY sequence, start_time, start;
