-- What about the data could make a reader misread a list.

-- name: at_the_edges
-- Reads instances and timeline. Yields, for each of the $events, the shares of its instances that lie at the first and
-- at the last time point of their sequence.
SELECT event, avg((point = first)::INTEGER), avg((point = last)::INTEGER)
FROM {{tracer}}.instances
SEMI JOIN unnest($events::INTEGER[]) wanted (event) USING (event)
JOIN {{tracer}}.timeline USING (point)
JOIN (SELECT sequence, min(point) AS first, max(point) AS last FROM {{tracer}}.timeline GROUP BY sequence) USING (sequence)
GROUP BY event
ORDER BY event;

-- name: in_bursts
-- Reads instances, timeline and source_points. Yields those of the $events that mostly lie less than {{gap}} time units
-- from another time point of their sequence, the commonest first.
WITH near AS (
    SELECT
        point,
        coalesce(least(time::HUGEINT - lag(time) OVER in_order, lead(time) OVER in_order - time::HUGEINT) < {{gap}}, false)
            AS is_near
    FROM {{tracer}}.timeline JOIN source_points USING (point_id)
    WINDOW in_order AS (PARTITION BY timeline.sequence ORDER BY point)
)
SELECT event
FROM {{tracer}}.instances SEMI JOIN unnest($events::INTEGER[]) wanted (event) USING (event) JOIN near USING (point)
GROUP BY event
HAVING avg(is_near::INTEGER) >= 0.5
ORDER BY count(*) DESC, event;
