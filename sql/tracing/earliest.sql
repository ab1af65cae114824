-- The minimal occurrences of a batch of episodes, at their earliest fits. Steps grow an event at a time, and episodes
-- a step at a time, so whatever begins alike is traced once. $nodes holds one level: [node, parent, what it adds].

-- name: event_fits
-- Reads instances. Yields the first `fits`: where each of the $events fits as a step, under its own number.
SELECT event AS step, point, utility FROM {{tracer}}.instances SEMI JOIN unnest($events::INTEGER[]) wanted (event) USING (event);

-- name: wider_fits
-- Reads fits. Yields those of steps that have one event more.
WITH nodes AS (SELECT n[1] AS node, n[2] AS parent, n[3] AS added FROM unnest($nodes::INTEGER[][]) given (n))
SELECT node, point, narrower.utility + event.utility
FROM {{tracer}}.fits narrower
JOIN nodes ON narrower.step = parent
JOIN (SELECT step AS added, point, utility FROM {{tracer}}.fits SEMI JOIN nodes ON step = added) event USING (added, point);

-- name: first_steps
-- Reads fits and timeline. Yields the first `prefixes`: the occurrences of single steps.
SELECT n[1] AS node, point AS start, point AS finish, last_point, [point] AS points, utility
FROM {{tracer}}.fits
JOIN unnest($nodes::INTEGER[][]) given (n) ON step = n[3]
JOIN {{tracer}}.timeline USING (point);

-- name: next_steps
-- Reads prefixes and fits. Yields the occurrences of prefixes that have one step more.
--
-- A minimal occurrence is one of the parent and a fit of the step, each of which is the other's nearest. Such pairs
-- are sought from the side that has fewer rows, so a popular event beside a rare one costs little.
WITH nodes AS MATERIALIZED (
    SELECT node, parent, step, parents.size <= steps.size AS looks_ahead
    FROM (SELECT n[1] AS node, n[2] AS parent, n[3] AS step FROM unnest($nodes::INTEGER[][]) given (n))
    JOIN (SELECT node AS parent, count(*) AS size FROM {{tracer}}.prefixes GROUP BY node) parents USING (parent)
    JOIN (SELECT step, count(*) AS size FROM {{tracer}}.fits GROUP BY step) steps USING (step)
),
pairs AS (
    SELECT earlier.node, earlier.row, start, last_point, fit.point, fit.utility
    FROM (
        SELECT nodes.node, step, prefixes.rowid AS row, start, finish, last_point
        FROM {{tracer}}.prefixes JOIN nodes ON prefixes.node = parent AND looks_ahead
        WHERE finish < last_point
    ) earlier
    ASOF JOIN (FROM {{tracer}}.fits SEMI JOIN (FROM nodes WHERE looks_ahead) USING (step)) fit
        ON earlier.step = fit.step AND finish < fit.point
    UNION ALL
    SELECT fit.node, earlier.row, start, last_point, fit.point, fit.utility
    FROM (SELECT node, parent, point, utility FROM {{tracer}}.fits JOIN nodes USING (step) WHERE NOT looks_ahead) fit
    ASOF JOIN (
        SELECT node AS parent, rowid AS row, start, finish, last_point FROM {{tracer}}.prefixes
        WHERE node IN (SELECT parent FROM nodes WHERE NOT looks_ahead)
    ) earlier ON earlier.parent = fit.parent AND fit.point > finish
),
mutual AS (
    FROM pairs
    WHERE point <= last_point
    WINDOW in_order AS (PARTITION BY node ORDER BY start, point)
    QUALIFY lag(start, 1, 0) OVER in_order <> start AND lead(point, 1, 0) OVER in_order <> point
)
SELECT
    mutual.node, mutual.start, point, mutual.last_point, list_append(points, point), prefixes.utility + mutual.utility
FROM {{tracer}}.prefixes
JOIN mutual ON prefixes.rowid = mutual.row;

-- name: traced
-- Reads prefixes. Yields the occurrences of the $episodes, each given as [episode, node].
SELECT e[1] AS episode, start, finish, points, utility
FROM {{tracer}}.prefixes JOIN unnest($episodes::INTEGER[][]) given (e) ON node = e[2];
