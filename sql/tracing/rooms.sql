-- Reads traced and timeline. Yields the room that each occurrence has at each of the $places of its episode: the time
-- points, from first_point to last_point, where one more event could go. Rooms without an instance are left out.
--
-- $places holds [place, episode, position, own]. Position 0 is before the first step, 1 is in it, 2 is after it, and
-- so on. `own` is the number of the episode's events there, which take no room.
WITH neighboured AS (
    SELECT
        episode, points, utility, head.sequence,
        greatest(tail.first_point, lag(start) OVER in_order) AS earliest,
        least(head.last_point, lead(finish) OVER in_order) AS latest
    FROM {{tracer}}.traced
    JOIN {{tracer}}.timeline head ON head.point = start
    JOIN {{tracer}}.timeline tail ON tail.point = finish
    WINDOW in_order AS (PARTITION BY episode ORDER BY start)
),
bounded AS (
    SELECT
        place, sequence, utility, own,
        CASE WHEN own > 0 THEN points[gap + 1] WHEN gap = 0 THEN earliest ELSE points[gap] + 1 END AS first_point,
        CASE WHEN own > 0 THEN points[gap + 1] ELSE coalesce(points[gap + 1] - 1, latest) END AS last_point
    FROM neighboured
    JOIN (
        SELECT p[1] AS place, p[2] AS episode, p[3] // 2 AS gap, p[4] AS own FROM unnest($places::INTEGER[][]) given (p)
    ) USING (episode)
)
SELECT
    place, bounded.sequence, utility, bounded.first_point, bounded.last_point,
    head.before, tail.through, tail.through - head.before - own AS size
FROM bounded
JOIN {{tracer}}.timeline head ON head.point = bounded.first_point
JOIN {{tracer}}.timeline tail ON tail.point = bounded.last_point
WHERE size > 0;
