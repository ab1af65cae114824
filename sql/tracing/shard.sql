-- The two tables of a shard that all questions read.

-- name: barred
-- Reads the shard's {{events}}. Yields the time points that have an event of --without.
SELECT point_id FROM {{events}} WHERE list_contains({{barred_events}}::INTEGER[], event);

-- name: instances
-- Reads the shard's {{events}} and points. Yields each event at each time point.
SELECT point, event, utility::{{amount}} AS utility FROM {{events}} JOIN {{shard}}.points USING (point_id);

-- name: timeline
-- Reads points and instances. Yields each time point. `first_point` and `last_point` are the furthest points within
-- one MTD of it. `before` counts the instances at all earlier points, and `through` adds the point's own.
SELECT
    * EXCLUDE (point_id, points_before, points_after, size),
    point - points_before AS first_point, point + points_after AS last_point, through - size AS before
FROM {{shard}}.points
JOIN (
    SELECT point, size, (sum(size) OVER (ORDER BY point ROWS UNBOUNDED PRECEDING))::INTEGER AS through
    FROM (SELECT point, count(*)::INTEGER AS size FROM {{shard}}.instances GROUP BY point)
) USING (point);

-- name: counts
-- Reads instances. Yields how many each event has.
SELECT list(event), list(instances) FROM (SELECT event, count(*) AS instances FROM {{shard}}.instances GROUP BY event);

-- name: own_instances
-- Reads timeline. Yields how many instances lie at the shard's own points.
SELECT coalesce(sum(through - before), 0) FROM {{shard}}.timeline WHERE is_own;
