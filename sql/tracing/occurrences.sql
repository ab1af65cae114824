-- Occurrences as users see them. Shards give them their times, and the run's workspace their names.

-- name: timed
-- Reads traced and timeline. Yields the shard's own occurrences, with times in place of points. `start` tells apart
-- the occurrences of a sequence that start at the same time.
WITH middles AS (
    SELECT row, list_sort(list(time)) AS times
    FROM (SELECT rowid AS row, unnest(points[2:-2]) AS point FROM {{shard}}.traced WHERE len(points) > 2)
    JOIN {{shard}}.timeline USING (point)
    GROUP BY row
)
SELECT
    episode, traced.sequence, start, head.time AS start_time, tail.time AS end_time,
    head."timestamp" AS start_timestamp, tail."timestamp" AS end_timestamp, utility,
    if(start = finish, [head.time], list_concat([head.time], times, [tail.time])) AS step_times
FROM {{shard}}.traced
JOIN {{shard}}.timeline head ON head.point = start
JOIN {{shard}}.timeline tail ON tail.point = finish
LEFT JOIN middles ON traced.rowid = row
WHERE traced.is_own;

-- name: named
-- Reads what the shards {{found}}, and sequences. Yields the occurrences as `occurrences()` does, each with the key of
-- its episode and its `start`.
SELECT
    episode AS episode_id, name AS sequence, start_time, end_time, start_timestamp, end_timestamp,
    {% include 'tracing/occurrences:in_data_units' %} AS utility, step_times, start
FROM {{found}} JOIN {{layout}}.sequences ON sequence = number;

-- name: events
-- Reads some {{instances}} and timeline. Yields those of the shard's own occurrences, with their times.
SELECT
    episode, instance.sequence, start, head.time AS start_time, step, here.time, here."timestamp", event, utility,
    {% if has_ties %} here."position" {% else %} NULL::INTEGER {% endif %} AS "position"
FROM ({{instances}}) instance
JOIN {{shard}}.timeline head ON head.point = start
JOIN {{shard}}.timeline here ON here.point = instance.point
WHERE instance.is_own;

-- name: named_events
-- Reads the shards' {{events}}, sequences and {{event_numbers}}. Yields them with their names.
SELECT
    episode AS episode_id, sequences.name AS sequence, start_time, start, step::BIGINT AS step, time, "timestamp",
    "position", types.name AS event,
    {% include 'tracing/occurrences:in_data_units' %} AS utility
FROM {{events}} found
JOIN {{layout}}.sequences ON found.sequence = sequences.number
JOIN {{event_numbers}} types ON found.event = types.number;

-- name: in_data_units
-- Yields `utility`, which counts whole units, as an amount.
(utility::DECIMAL(32, 0) * {{unit}}::DECIMAL(7, 6))::DECIMAL(38, 6);
