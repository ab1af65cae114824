-- What about the data could make a reader misread a list.

-- name: at_the_edges
-- Reads the snapshot, {{event_numbers}} and sequences. Yields, for each of the $events, the shares of its instances that
-- lie at the first and at the last time point of their sequence.
SELECT event, avg((time = first_time)::INTEGER), avg((time = last_time)::INTEGER)
FROM {{snapshot}}.source_points
JOIN (
    SELECT point_id, event
    FROM ({% include 'tracing/layout:events' %}) SEMI JOIN unnest($events::INTEGER[]) wanted (event) USING (event)
) USING (point_id)
JOIN {{layout}}.sequences ON sequence = name
GROUP BY event
ORDER BY event;

-- name: near_others
-- Reads a shard's instances and timeline. Yields how many instances each of the $events has, and how many of those lie
-- less than {{gap}} time units from another time point of their sequence.
WITH near AS (
    SELECT
        point, is_own,
        least(time::{{clock}} - lag(time) OVER in_order, lead(time) OVER in_order - time::{{clock}}) < {{gap}} AS is_near
    FROM {{shard}}.timeline
    WINDOW in_order AS (PARTITION BY sequence ORDER BY point)
)
SELECT event, count(*), count(*) FILTER (is_near)
FROM {{shard}}.instances SEMI JOIN unnest($events::INTEGER[]) wanted (event) USING (event) JOIN near USING (point)
WHERE is_own
GROUP BY event;

-- name: windows
-- Reads a shard's timeline. Yields how many windows it has, and their instances in all. Each time point stands for the
-- window before it or the one after it, whichever is fuller.
SELECT count(*), coalesce(sum(greatest(latest.through - here.before, here.through - earliest.before)), 0)
FROM {{shard}}.timeline here
JOIN {{shard}}.timeline latest ON latest.point = here.last_point
JOIN {{shard}}.timeline earliest ON earliest.point = here.first_point
WHERE here.is_own;
